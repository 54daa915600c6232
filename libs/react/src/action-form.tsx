import {
  useEffect,
  useRef,
  useState,
  type ComponentType,
  type FormHTMLAttributes,
  type ReactElement,
  type ReactNode,
} from 'react';
import type { Action, Field, Resource } from '../../client/src/index.js';
import { bareField, takesRawFile, traitsIn } from '../../client/src/reading.js';
import { isOpen } from '../../client/src/values.js';
import type { ControlProps } from './control.js';
import { failureOf } from './failure.js';
import { Fields } from './fields.js';
import { TEXTS, type FormTexts } from './texts.js';
import type { AnyResource, InputOf, NameIn, ResultOf } from './types.js';
import { useAction } from './use-action.js';
import { useDraft } from './use-draft.js';
import { listOf, pathsOf, textOf } from './values.js';

/** What `ActionForm` takes, beside the attributes of a `<form>`. */
export interface ActionFormProps<
  R extends AnyResource = Resource,
  Name extends string = string,
> extends Omit<
  FormHTMLAttributes<HTMLFormElement>,
  'name' | 'resource' | 'onSubmit' | 'action' | 'method'
> {
  resource: R | undefined;
  name: NameIn<R, 'actions', Name>;
  /** Values that the page supplies. Their fields are not shown. `undefined` leaves one as the form has it. */
  values?: { [Key in keyof InputOf<R, 'actions', Name>]?: InputOf<R, 'actions', Name>[Key] };
  /** Your own controls, by a field's name or by a type, such as `type:date` or `type:select`. */
  controls?: Readonly<Record<string, ComponentType<ControlProps> | undefined>>;
  /** Further headers, such as the action's `requiredHeaders`. */
  headers?: Record<string, string>;
  texts?: Partial<FormTexts>;
  onSuccess?: (result: ResultOf<R, 'actions', Name>) => void;
  /** The button's content. Default: the action's title. */
  children?: ReactNode;
}

/**
 * An action as an unstyled form, or nothing if it is not offered.
 *
 * @example
 * <ActionForm resource={order} name="pay" />
 */
export function ActionForm<R extends AnyResource, Name extends string>(
  props: ActionFormProps<R, Name>,
): ReactElement {
  const resource = props.resource?.untyped;
  // The resource may go with the refusal that has to be explained, so its absence keeps the form's state.
  const [url, setUrl] = useState(resource?.url);
  if (resource && resource.url !== url) setUrl(resource.url);
  return (
    <FormOf
      key={`${props.name} ${url}`}
      {...(props as unknown as ActionFormProps)}
      resource={resource}
    />
  );
}

function fieldsOf(action: Action | undefined): Field[] {
  if (!action || !takesRawFile(action)) return action?.fields.filter(isOpen) ?? [];
  return [{ ...bareField('file'), ...traitsIn(action.extensions), type: 'file', required: true }];
}

/** A value in the words that its control has for it. */
function inWords({ value, options }: Field): string {
  const titleOf = (it: unknown): string =>
    options?.find((own) => textOf(own.value) === textOf(it))?.title ?? textOf(it);
  return listOf(value).map(titleOf).join(', ');
}

function FormOf(props: ActionFormProps): ReactElement | null {
  const {
    resource,
    name,
    values = {},
    controls = {},
    headers,
    texts: own,
    onSuccess,
    children,
    ...attributes
  } = props;
  const texts = { ...TEXTS, ...own };
  const { offered, submit, isPending, error, fieldErrors } = useAction(resource, name);
  // The last resource that offered it, so that what was typed can stay on screen.
  const [last, setLast] = useState(offered ? resource : undefined);
  const source = offered ? resource : last;
  const action = source?.action(name);
  const fields = fieldsOf(action).filter((it) => !Object.hasOwn(values, it.name));
  const draft = useDraft(fields);
  const [round, setRound] = useState(0);
  const element = useRef<HTMLFormElement>(null);
  const isSending = useRef(false);

  // A reading in the background renews the form's version. So the form itself stops once for an edit that it would undo.
  const crossed = textOf(draft.crossed.map((it) => [it.name, it.value]));
  const [warned, setWarned] = useState({ crossed: '', error, isOwn: false });
  if (error && error !== warned.error) setWarned({ crossed, error, isOwn: false });

  useEffect(() => {
    if (error) element.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
  }, [error]);

  async function send(): Promise<void> {
    if (!offered || !action || isSending.current) return;
    if (draft.crossed.length > 0 && crossed !== warned.crossed)
      return setWarned({ crossed, error, isOwn: true });
    setWarned({ ...warned, isOwn: false });
    setLast(resource);
    const input: Record<string, unknown> = { ...draft.input(), ...values };
    isSending.current = true;
    const result = await submit(takesRawFile(action) ? (input.file as Blob) : input, { headers });
    isSending.current = false;
    if (!result) return;
    if (action.method !== 'GET') {
      draft.clear();
      setRound((it) => it + 1);
    }
    onSuccess?.(result);
  }

  if (
    !source ||
    !action ||
    (!offered && !error && (isPending ? false : draft.isEmpty || !resource))
  )
    return null;
  const failure = failureOf(error, fieldErrors, pathsOf(fields, draft.valueOf), texts);
  const said = warned.isOwn ? texts.changed : failure.summary;
  const isWithdrawn = !offered && !isPending;
  const summary =
    isWithdrawn && (said === undefined || said === texts.changed) ? texts.withdrawn : said;
  const notes = new Map(
    isPending ? [] : draft.crossed.map((it) => [it.name, texts.theirs(inWords(it))]),
  );
  const title = action.title ?? name;
  return (
    <form
      data-action={name}
      {...attributes}
      ref={element}
      aria-busy={isPending}
      onSubmit={(event) => {
        event.preventDefault();
        void send();
      }}
    >
      {summary !== undefined && <p role="alert">{summary}</p>}
      {(!isWithdrawn || !draft.isEmpty) && (
        <Fields
          key={round}
          form={{ resource: source, name, controls, texts, errors: failure.errors, notes }}
          fields={fields}
          prefix=""
          valueOf={draft.valueOf}
          onChange={(field, value) => {
            // The answer clears the draft, and would take this with it.
            if (isSending.current) return;
            setLast(source);
            draft.change(field, value);
          }}
        />
      )}
      {/* A disabled button would lose the focus. */}
      {!isWithdrawn && (
        <button type="submit" aria-disabled={isPending}>
          {children ?? title}
        </button>
      )}
    </form>
  );
}
