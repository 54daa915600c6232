/** Something wrong with an API. */
export interface Problem {
  readonly kind:
    | 'dead-link'
    | 'wrong-self'
    | 'malformed'
    | 'formats-disagree'
    | 'dead-end'
    | 'broken-form'
    | 'allowed-but-not-offered';
  readonly url: string;
  readonly message: string;
  /** The entry URL, then the rels that lead to `url`. */
  readonly path: readonly string[];
}
