import type { Field, Form } from './form.js';
import type { ResourceKind } from './link.js';
import type { ApiInfo } from './representation.js';

/** A visible property of a resource. */
export type PropertyDescription = Pick<Field, 'name' | 'valueType' | 'multiple' | 'description'> & {
  /** Whether it is declared to be absent or `null` at times. */
  readonly isOptional?: boolean;
  /** Its JSON Schema, if the resource has a schema. That says whether it may be `null`. */
  readonly schema?: object;
};

/** A transition, apart from any one resource or caller. */
export interface TransitionDescription {
  /** Its name, title, method and fields. */
  readonly form: Form;
  /** `self` and `collection` are those links' routes. */
  readonly role: 'self' | 'collection' | undefined;
  readonly scope: 'item' | 'collection';
  /** With parameters in braces: `/orders/{id}/pay`. */
  readonly path: string;
  /** Whether the path is that of `self` or, for a collection's transition, of `collection`. */
  readonly isAtHome: boolean;
  readonly returns: ResourceKind;
  /** Set for a further GET route that names no `returns`, and so may answer with anything. */
  readonly isReturnAssumed?: boolean;
  /** Whether it is known to answer with a list of those. */
  readonly returnsList?: boolean;
  /** Whether it is offered as a link alone, and whether it answers with no document. */
  readonly isLink?: boolean;
  readonly isOpaque?: boolean;
  /** Whether it answers with 204 or 205. */
  readonly isEmpty?: boolean;
  /** The dotted names of the fields, nested objects and members of list entries that take `null`. */
  readonly nullable?: readonly string[];
  /** The body's JSON Schema, where that says more than the fields can. */
  readonly body?: object;
  /** The field in which the caller chooses the next state. */
  readonly stateField?: string;
}

/** A class of resources. */
export interface ResourceDescription {
  readonly kind: ResourceKind;
  /** Those that the class declares, without the embedded ones. */
  readonly properties: readonly PropertyDescription[];
  readonly transitions: readonly TransitionDescription[];
  /** Its states, unless they are hidden. If they are all that there are: the property that shows them. */
  readonly states?: readonly (string | number | boolean)[];
  readonly stateProperty?: string;
}

/** One version of the whole API. It names nothing that is hidden. */
export interface ApiDescription {
  readonly api: ApiInfo;
  /** The URL of the document that is being written. */
  readonly href: string;
  /** The URL of the entry point, if there is one. */
  readonly entryPoint: string | undefined;
  /** What the entry point links to. */
  readonly collections: readonly {
    readonly name: string;
    readonly kind: ResourceKind;
    readonly transition?: string;
  }[];
  readonly resources: readonly ResourceDescription[];
}
