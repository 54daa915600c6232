import { useState, type ReactElement } from 'react';
import { ActionForm, type ActionFormProps } from './action-form.js';
import type { AnyResource } from './types.js';

/** What `ActionForms` takes. Each form gets all but the resource. */
export interface ActionFormsProps extends Omit<
  ActionFormProps,
  'resource' | 'name' | 'values' | 'children'
> {
  resource: AnyResource | undefined;
}

/**
 * A form for each action that a resource offers, but for its searches.
 *
 * @example
 * <ActionForms resource={order} />
 */
export function ActionForms({ resource, ...props }: ActionFormsProps): ReactElement {
  const own = resource?.untyped;
  const offered = own?.actions.filter((it) => it.method !== 'GET').map((it) => it.name) ?? [];
  // A form that is withdrawn stays mounted, as it may hold what was typed and have to say why.
  const [seen, setSeen] = useState(offered);
  const names = [...new Set([...offered, ...seen])];
  if (names.length > seen.length) setSeen(names);
  return (
    <>
      {names.map((name) => (
        <ActionForm key={name} {...props} resource={own} name={name} />
      ))}
    </>
  );
}
