/** An element of a request's XML body. */
export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  /** `''` if it has none. */
  readonly namespace: string;
  /** Those that are in no namespace by their name, and the others as `{namespace}name`. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly XmlElement[];
  /** All its own text, with CDATA and references resolved. */
  readonly text: string;
  /** How much of its parent's text comes before it. */
  readonly offset?: number;
}
