// Who may do what. It all follows from numbers, so that the server stores nothing and the driver
// knows each answer.

/** How many callers there are. */
export const CALLERS = 12;

/** The value of a hidden property. */
export const HIDDEN = 'never-to-be-shown';

/** Whether a caller may write. */
export const isEditor = (caller: number): boolean => caller % 3 !== 0;

/** Whether a caller may archive. */
export const isAdmin = (caller: number): boolean => caller % 3 === 2;

/** Whether a note is a caller's own. */
export const owns = (caller: number, note: number): boolean => note % 4 === caller % 4;

/** Whether a note is yet to be published. */
export const isDraft = (note: number): boolean => note % 5 < 3;

/** The notes on a page of the list. */
export const notesOn = (page: number): number[] => [0, 1, 2].map((i) => page * 3 + i);
