import { Client } from './client.js';

/* What an API with `reference: true` says of itself. It is another program's text, so none of it is trusted. */

/** A property of a resource, or an input of a transition. */
export interface FieldOutline {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly type?: string;
  readonly valueType: string;
  readonly required?: boolean;
  readonly multiple: boolean;
  readonly hasDefault?: boolean;
  readonly nullable?: boolean;
  /** Whether the caller chooses the next state in it. It is then empty even in an edit form. */
  readonly isNextState?: boolean;
  readonly isOptional?: boolean;
  /** For a property of a resource that has a schema. */
  readonly schema?: unknown;
  readonly options?: readonly unknown[];
  readonly fields?: readonly FieldOutline[];
}

/** A transition. */
export interface TransitionOutline {
  readonly name: string;
  readonly rel: string;
  readonly title?: string;
  readonly description?: string;
  /** Its states, unless those are hidden. */
  readonly from?: readonly string[];
  readonly to?: string;
  readonly requiredHeaders?: readonly string[];
  readonly role?: 'self' | 'collection';
  readonly scope: 'item' | 'collection';
  readonly method: string;
  readonly isLink?: boolean;
  /** Whether it answers with no document. */
  readonly isOpaque?: boolean;
  /** Whether it answers with 204, and whether its URL is its resource's own. */
  readonly isEmpty?: boolean;
  readonly isAtHome?: boolean;
  /** The dotted names of what takes `null`. */
  readonly nullable?: readonly string[];
  /** The body's JSON Schema, where that says more than the fields. */
  readonly body?: unknown;
  readonly isUpload: boolean;
  readonly returns?: string;
  readonly returnsList: boolean;
  readonly fields: readonly FieldOutline[];
}

/** A class of resources. Others name it by its `slug`. */
export interface ResourceOutline {
  readonly slug: string;
  readonly name: string;
  readonly description?: string;
  readonly subclasses?: readonly string[];
  readonly states?: readonly unknown[];
  readonly stateProperty?: string;
  readonly properties: readonly FieldOutline[];
  readonly relations: readonly { readonly name: string; readonly resource?: string }[];
  readonly transitions: readonly TransitionOutline[];
}

/** The API. */
export interface Outline {
  readonly version: number;
  readonly formats: readonly string[];
  readonly entry: readonly {
    readonly name: string;
    readonly resource: string;
    readonly transition: string;
  }[];
  readonly resources: readonly ResourceOutline[];
}

/** Whether a transition's form starts with its resource's values. */
export const isEditForm = ({ scope, method }: TransitionOutline): boolean =>
  scope === 'item' && (method === 'PUT' || method === 'PATCH');

/** Whether a field is required, and starts without a value. */
export function needsValue(field: FieldOutline, isEdit: boolean): boolean {
  const { required, hasDefault, type, isNextState } = field;
  const isFilled = isEdit && type !== 'password' && type !== 'file' && !isNextState;
  return required === true && !hasDefault && !isFilled;
}

const TIMEOUT = 30_000;

/** Finds an API's outline from its entry URL: by the `profile` link, and that profile's own link. */
export async function fetchOutline(url: string, headers: Record<string, string>): Promise<Outline> {
  const signal = AbortSignal.timeout(TIMEOUT);
  const entry = await new Client(url, { headers }).get({ signal });
  const read = async <T>(href: unknown): Promise<T> => {
    if (typeof href !== 'string')
      throw new Error(
        'The API links no reference. Set `reference: true` in HypermediaModule.forRoot().',
      );
    if (new URL(href).origin !== new URL(url).origin)
      throw new Error(
        `The API's links lead to ${new URL(href).origin}. Give the URL that it has there.`,
      );
    const response = await fetch(href, { headers, signal, redirect: 'error' });
    if (!response.ok) throw new Error(`${href} answers with ${response.status}.`);
    return (await response.json()) as T;
  };
  type Profile = { alps?: { link?: { rel?: string; href?: string }[] } };
  const { alps } = await read<Profile>(entry.link('profile')?.href);
  const outline = await read<Outline>(alps?.link?.find((it) => it.rel === 'alternate')?.href);
  if (outline.version !== 1)
    throw new Error('The API has a newer nestjs-hypermedia. Update this one.');
  return outline;
}
