/** The words that `ActionForm` adds to the server's. */
export interface FormTexts {
  /** The buttons of a list. */
  add: string;
  remove: string;
  /** The choice of no value. */
  none: string;
  /** Above a form whose fields have errors. */
  invalid: string;
  /** Above a form whose resource has changed. */
  changed: string;
  /** Above a form that was filled in, and is no longer offered. */
  withdrawn: string;
  /** If the server did not answer. */
  unreachable: string;
  /** Beside a field that someone else has changed, with their value. */
  theirs: (value: string) => string;
  /** For a file over the limit. */
  tooLarge: (maxBytes: number) => string;
}

/** In English. */
export const TEXTS: FormTexts = {
  add: 'Add',
  remove: 'Remove',
  none: '—',
  invalid: 'Please correct the marked fields.',
  changed:
    'This has changed since you opened it, so nothing was saved. Look it over, and try again.',
  withdrawn: 'This is no longer possible.',
  unreachable: 'The server did not answer. Check whether it was done before you try again.',
  theirs: (value) => `Someone else has changed this to “${value}”.`,
  tooLarge: (maxBytes) => `A file may have at most ${maxBytes.toLocaleString()} bytes.`,
};
