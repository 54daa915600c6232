/** A Unix time in seconds is below this until the year 5138, and one in milliseconds above it since 1973. */
const MOST_SECONDS = 1e11;

/** The moment that a date, its text, or a Unix time in seconds or milliseconds stands for. */
export function dateOf(value: Date | string | number): Date {
  // Drivers give a bigint column as text.
  const time = typeof value === 'string' && /^\d{9,13}$/.test(value) ? Number(value) : value;
  return new Date(typeof time === 'number' && Math.abs(time) < MOST_SECONDS ? time * 1000 : time);
}
