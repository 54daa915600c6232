import type { ChangeEvent, ReactElement } from 'react';
import type { Field } from '../../client/src/index.js';
import type { FormTexts } from './texts.js';
import { hasChoices, isFile, listOf, textOf } from './values.js';

/** What a control is given. The form puts the label and the messages around it. */
export interface ControlProps {
  /** With its limits, and with its `options` once linked ones are read. */
  readonly field: Field;
  readonly value: unknown;
  /** Takes the new value, and not an event. */
  readonly onChange: (value: unknown) => void;
  /** Spread these on the input, so that the label and the messages belong to it. */
  readonly attributes: {
    readonly id: string;
    readonly name: string;
    readonly required: boolean;
    readonly 'aria-invalid': boolean;
    readonly 'aria-describedby': string | undefined;
  };
}

/** The browser's own control for a field. */
export function Control({
  field,
  value,
  onChange,
  attributes,
  texts,
}: ControlProps & { texts: FormTexts }): ReactElement {
  const { type, options = [], min, max, minLength, maxLength, pattern, placeholder } = field;
  if (hasChoices(field) && field.multiple) {
    const chosen = listOf(value);
    return (
      <>
        {options.map(({ value: own, title }, i) => {
          const others = chosen.filter((it) => textOf(it) !== textOf(own));
          return (
            <label key={i}>
              <input
                {...attributes}
                id={`${attributes.id}-${i}`}
                required={false}
                type="checkbox"
                checked={others.length < chosen.length}
                onChange={({ target }) => onChange(target.checked ? [...others, own] : others)}
              />
              {title ?? textOf(own)}
            </label>
          );
        })}
      </>
    );
  }
  if (hasChoices(field)) {
    const text = textOf(value);
    const all =
      text === '' || options.some((it) => textOf(it.value) === text)
        ? options
        : [...options, { value, title: text }];
    return (
      <select
        {...attributes}
        value={text}
        onChange={({ target }) =>
          onChange(all.find((it) => textOf(it.value) === target.value)?.value ?? '')
        }
      >
        {(!field.required || text === '') && <option value="">{texts.none}</option>}
        {all.map((it, i) => (
          <option key={i} value={textOf(it.value)}>
            {it.title ?? textOf(it.value)}
          </option>
        ))}
      </select>
    );
  }
  if (isFile(field)) {
    const { accept, multiple, maxBytes = Infinity } = field;
    const pick = ({ target }: ChangeEvent<HTMLInputElement>): void => {
      const files = [...(target.files ?? [])];
      target.setCustomValidity(
        files.some((it) => it.size > maxBytes) ? texts.tooLarge(maxBytes) : '',
      );
      onChange(multiple && files.length > 0 ? files : files[0]);
    };
    return (
      <input
        {...attributes}
        type="file"
        accept={accept?.join(',')}
        multiple={multiple}
        onChange={pick}
      />
    );
  }
  // To HTML a required box is one that has to be ticked.
  if (type === 'checkbox')
    return (
      <input
        {...attributes}
        required={false}
        type={type}
        checked={value === true}
        onChange={({ target }) => onChange(target.checked)}
      />
    );

  const text = { ...attributes, minLength, maxLength, placeholder, value: textOf(value) };
  const edit = ({ target }: { target: { value: string } }): void => onChange(target.value);
  // An input would drop the line breaks, and Siren has no word for a text area.
  if (type === 'textarea' || textOf(field.value).includes('\n') || text.value.includes('\n'))
    return <textarea {...text} onChange={edit} />;
  const step =
    field.step ?? (/^(?:number|range|time|datetime-local)$/.test(type) ? 'any' : undefined);
  return <input {...text} {...{ type, min, max, step, pattern }} onChange={edit} />;
}
