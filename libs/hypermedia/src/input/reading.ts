import type { Input } from '../forms/inputs.js';
import type { FormStyle } from '../model/form-style.js';

/**
 * How a value arrived, which decides how freely its text is read:
 * - `form`: form-encoded or multipart, where everything is text.
 * - `query`: the same, but a missing checkbox means nothing.
 * - `xml`: text too, but with nesting, lists and `null`, and from no control.
 * - `json`: JSON from a hypermedia client, which may send a form's values back as they were written.
 * - `verbatim`: JSON from any other client. Only dotted names are unfolded.
 */
export type Encoding = 'form' | 'query' | 'xml' | 'json' | 'verbatim';

/** An input of one route, with what that route's resource says of it. */
export interface RouteInput extends Input {
  /** Whether the form cannot show its value. Then leaving it blank must not erase that. */
  readonly isUnseen: boolean;
  /** Set if it holds the id of another resource. */
  readonly relation: InputRelation | undefined;
  readonly entries: readonly RouteInput[] | undefined;
}

/** The relation that an input writes. */
export interface InputRelation {
  /** The name of the resource that it leads to. */
  readonly target: string;
  /** Its rel, and its property in the resource. */
  readonly names: readonly string[];
  /** Whether the input is the id in an object, as in `author: { id }`. */
  readonly isNested: boolean;
  /** The id in one of the target's URLs; `undefined` for any other URL. */
  idIn(url: string, place: Place): string | undefined;
}

/** Where a request has arrived: the base of its links, and its route's parameters by their position. */
export interface Place {
  readonly base: string;
  parameter(position: string, name: string): unknown;
}

/** Who sent a request. */
export interface Sender extends Place {
  /** Whether they have seen the form, and so may have sent it as a browser would. */
  readonly isHypermedia: boolean;
  /** That of the format whose form they saw. */
  readonly style: FormStyle | undefined;
}

/** How to read one body or query. */
export interface Reading extends Sender {
  readonly encoding: Encoding;
  /** Whether a field that is left out is to stay as it is, as in a PATCH. */
  readonly isPartial: boolean;
  /** Whether the form started with a resource's values, so that a blank field has been emptied. */
  readonly isEdit: boolean;
}

/** Thrown for a value that cannot be passed on without the risk of a misreading. Its message follows the field's name. */
export class Unreadable extends Error {}
