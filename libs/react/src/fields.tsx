import { useQuery } from '@tanstack/react-query';
import { Fragment, useId, useRef, useState, type ComponentType, type ReactElement } from 'react';
import type { Field, Resource } from '../../client/src/index.js';
import { isOpen } from '../../client/src/values.js';
import { Control, type ControlProps } from './control.js';
import { useScope } from './provider.js';
import type { FormTexts } from './texts.js';
import { hasChoices, hasRows, listOf, newRow, valueAt, withValue } from './values.js';

/** What all the fields of one form share. */
export interface Form {
  readonly resource: Resource;
  readonly name: string;
  readonly controls: Readonly<Record<string, ComponentType<ControlProps> | undefined>>;
  readonly texts: FormTexts;
  /** By the path of a control. */
  readonly errors: ReadonlyMap<string, string>;
  readonly notes: ReadonlyMap<string, string>;
}

interface FieldsProps {
  form: Form;
  fields: readonly Field[];
  /** The path of the row that they are in, with its dot. */
  prefix: string;
  valueOf: (field: Field) => unknown;
  onChange: (field: Field, value: unknown) => void;
  /** How many parts of their dotted names the groups around them stand for. */
  depth?: number;
}

interface FieldProps {
  form: Form;
  field: Field;
  path: string;
  value: unknown;
  onChange: (value: unknown) => void;
}

/** `billingAddress` as `Billing address`. */
function titleOf(name: string): string {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').replace(/[_-]+/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}

/** What a field is called. */
const labelOf = ({ title, name }: Field): string =>
  title ?? titleOf(name.split('.').at(-1) ?? name);

/** Some fields, with a group for each nested object. */
export function Fields(props: FieldsProps): ReactElement {
  const { form, fields, prefix, valueOf, onChange, depth = 0 } = props;
  const keyOf = ({ name }: Field): string => name.split('.')[depth] ?? '';
  const parts = [...new Set(fields.map(keyOf))].map((key) => {
    const members = fields.filter((it) => keyOf(it) === key);
    const nested = members.filter((it) => it.name.split('.').length > depth + 1);
    const field = members.find((it) => !nested.includes(it));
    return (
      <Fragment key={key}>
        {field && (
          <FieldView
            form={form}
            field={field}
            path={prefix + field.name}
            value={valueOf(field)}
            onChange={(it) => onChange(field, it)}
          />
        )}
        {nested.length > 0 && (
          <fieldset data-group={key}>
            <legend>{titleOf(key)}</legend>
            <Fields {...props} fields={nested} depth={depth + 1} />
          </fieldset>
        )}
      </Fragment>
    );
  });
  return <>{parts}</>;
}

/** A control with its label and messages. */
function FieldView(props: FieldProps): ReactElement {
  const { form, path, value, onChange } = props;
  const id = useId();
  const { field, failure } = useChoices(form, props.field);
  const [error, note] = [form.errors.get(path) ?? failure, form.notes.get(path)];
  const describedBy = [error && `${id}-error`, note && `${id}-note`].filter(Boolean).join(' ');
  const attributes = {
    id,
    name: path,
    required: field.required,
    'aria-invalid': error !== undefined,
    'aria-describedby': describedBy || undefined,
  };
  const given = (key: string): ComponentType<ControlProps> | undefined =>
    Object.hasOwn(form.controls, key) ? form.controls[key] : undefined;
  const kind = hasChoices(field) ? 'select' : field.encoding ? 'file' : field.type;
  const Own =
    given(path.replace(/\.\d+(?=\.)/g, '')) ?? (hasRows(field) ? undefined : given(`type:${kind}`));
  const messages = (
    <>
      {error && (
        <p id={`${id}-error`} data-error="">
          {error}
        </p>
      )}
      {note && (
        <p id={`${id}-note`} data-note="">
          {note}
        </p>
      )}
    </>
  );
  const control = { field, value, onChange, attributes };
  // The server reads a time without a zone as UTC.
  const label = labelOf(field) + (field.type === 'datetime-local' && !Own ? ' (UTC)' : '');
  if (!Own && (hasRows(field) || (field.multiple && hasChoices(field))))
    return (
      <fieldset data-field={path} aria-describedby={attributes['aria-describedby']}>
        <legend>{label}</legend>
        {hasRows(field) ? <Rows {...props} /> : <Control {...control} texts={form.texts} />}
        {messages}
      </fieldset>
    );
  return (
    <div data-field={path}>
      <label htmlFor={id}>{label}</label>
      {Own ? <Own {...control} /> : <Control {...control} texts={form.texts} />}
      {messages}
    </div>
  );
}

/** A field with the choices that it links to. */
function useChoices({ resource, name }: Form, field: Field): { field: Field; failure?: string } {
  const { scope } = useScope();
  const { data, error } = useQuery({
    queryKey: ['hypermedia', scope, field.optionsHref ?? '', 'choices'],
    queryFn: ({ signal }) => resource.choices(name, field.name, { signal }),
    enabled: field.optionsHref !== undefined && !field.options,
  });
  return {
    field: data && !field.options ? { ...field, options: data } : field,
    failure: error?.message,
  };
}

/** The entries of a list, with buttons to add and remove them. */
function Rows({ form, field, path, value, onChange }: FieldProps): ReactElement {
  const { fields, maxItems = Infinity } = field;
  const rows = listOf(value);
  const addButton = useRef<HTMLButtonElement>(null);
  // A file input keeps its own state, so a row keeps its key when one before it goes.
  const [removed, setRemoved] = useState<readonly number[]>([]);
  const keyAt = (i: number): number =>
    removed.reduceRight((key, it) => (key >= it ? key + 1 : key), i);
  const label = labelOf(field);
  const remove = (i: number): void => {
    setRemoved([...removed, i]);
    onChange(rows.toSpliced(i, 1));
    addButton.current?.focus();
  };
  return (
    <>
      {rows.map((row, i) => (
        <div key={keyAt(i)} role="group" aria-label={`${label} ${i + 1}`} data-row="">
          {fields ? (
            <Fields
              form={form}
              fields={fields.filter(isOpen)}
              prefix={`${path}.${i}.`}
              valueOf={(it) => valueAt(row, it.name)}
              onChange={(it, own) => onChange(rows.with(i, withValue(row, it.name, own)))}
            />
          ) : (
            <FieldView
              form={form}
              field={{
                ...field,
                title: `${label} ${i + 1}`,
                multiple: false,
                required: false,
                value: undefined,
              }}
              path={`${path}.${i}`}
              value={row}
              onChange={(own) => onChange(rows.with(i, own))}
            />
          )}
          <button
            type="button"
            aria-label={`${form.texts.remove}: ${label} ${i + 1}`}
            onClick={() => remove(i)}
          >
            {form.texts.remove}
          </button>
        </div>
      ))}
      <button
        ref={addButton}
        type="button"
        aria-label={`${form.texts.add}: ${label}`}
        aria-disabled={rows.length >= maxItems}
        onClick={() => rows.length < maxItems && onChange([...rows, newRow(field)])}
      >
        {form.texts.add}
      </button>
    </>
  );
}
