/** An object read by key. */
export type Bag = Record<string, unknown>;

/** What links and actions have in common. */
export interface Control {
  /** Absolute, where the document's URL is known. */
  readonly href: string;
  readonly title?: string;
  readonly classes: readonly string[];
  /** What a request has to carry, such as the API's version. */
  readonly headers: Readonly<Record<string, string>>;
  /** The headers that the caller has to supply, such as `Idempotency-Key`. */
  readonly requiredHeaders?: readonly string[];
  /** The members that have no place here, as they came. */
  readonly extensions: Readonly<Bag>;
}

/** Something to GET. */
export interface Link extends Control {
  /** The short name: `pay` for `shop:pay` and for `https://example.com/rels/pay`. */
  readonly rel: string;
  /** Every name that it goes by, as written and with CURIEs expanded. */
  readonly rels: readonly string[];
  /** Whether `href` is an RFC 6570 template. */
  readonly templated: boolean;
  readonly type?: string;
}

/** What a field's value may be, named as in HTML. A limit that the form does not state is missing. */
export interface Limits {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  /** A regular expression that the whole value must match. */
  readonly pattern?: string;
  readonly minItems?: number;
  readonly maxItems?: number;
  /** For a file: its media types, such as `image/*`. */
  readonly accept?: readonly string[];
  readonly maxBytes?: number;
}

/** One input of an action. */
export interface Field extends Limits {
  /** Members of nested objects have dotted names. */
  readonly name: string;
  readonly title?: string;
  /** As in HTML. HAN has no types, so there it is `text`. */
  readonly type: string;
  readonly value?: unknown;
  readonly required: boolean;
  /** Whether the value may not be changed. */
  readonly fixed: boolean;
  readonly options?: readonly { readonly value: unknown; readonly title?: string }[];
  /** In place of `options`, if the server links to them. `Resource.choices` fetches either. */
  readonly optionsHref?: string;
  /** Whether the value is a list. */
  readonly multiple?: boolean;
  /** For a list of objects: the fields of each entry. */
  readonly fields?: readonly Field[];
  /** Set if the field takes a file, which is sent as text. */
  readonly encoding?: 'base64';
  readonly placeholder?: string;
  /** The limits and whatever else the field says, as they came. */
  readonly extensions: Readonly<Bag>;
}

/** A request that can be made now: any method but GET, or a GET with inputs. */
export interface Action extends Control {
  readonly name: string;
  readonly method: string;
  readonly contentType: string;
  /** HAN's `hard`: it has to be sent as it is. */
  readonly hard: boolean;
  readonly fields: readonly Field[];
  /** Whether dotted names stand for nested objects in a JSON body. */
  readonly nests: boolean;
  /** For a search that was read from a templated link: that link. */
  readonly link?: Link;
}

/** A document in no particular format. */
export interface Document {
  data: Bag;
  classes: string[];
  title?: string;
  links: Link[];
  actions: Action[];
  embedded: { rels: string[]; document: Document }[];
  extensions: Bag;
}

/** A resource as plain JSON, for a cache. Its members are the client's own, and may change. */
export interface Snapshot {
  readonly document: unknown;
  readonly url?: string;
  readonly status?: number;
  readonly etag?: string;
}
