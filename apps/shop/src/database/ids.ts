/** The largest value of an SQL `integer`. */
export const MAX_INTEGER = 2 ** 31 - 1;

/** Looks a row up by an id from a URL. Text that is no id finds nothing. */
export async function findById<T>(
  rows: { findOneBy(where: { id: number }): Promise<T | null> },
  text: string,
): Promise<T | null> {
  const id = Number(text);
  return /^[1-9]\d*$/.test(text) && id <= MAX_INTEGER ? rows.findOneBy({ id }) : null;
}
