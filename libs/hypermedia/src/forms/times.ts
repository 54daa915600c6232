const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** A date or time in ISO 8601. */
export interface IsoTime {
  readonly date: string;
  /** Hours and minutes, and with a colon what is finer. */
  readonly clock: string | undefined;
  readonly seconds: string | undefined;
  readonly zone: string | undefined;
}

/** The parts of a date or time; `undefined` for other text, and for a day or hour that there is not. */
export function parseTime(text: string): IsoTime | undefined {
  const [, date, clock, seconds, zone] = ISO.exec(text) ?? [];
  if (date === undefined) return undefined;
  // `Date` takes the 30th of February for a day in March.
  const moment = new Date(`${date}T${clock ?? '00:00'}${seconds?.slice(0, 3) ?? ''}Z`);
  if (Number.isNaN(moment.getTime()) || !moment.toISOString().startsWith(date)) return undefined;
  return { date, clock, seconds: seconds?.replace(',', '.'), zone: zone?.toUpperCase() };
}

/** A time as `Date` and every validator read it. Without a zone it is UTC. */
export function zonedText({ date, clock = '00:00', seconds = ':00', zone = 'Z' }: IsoTime): string {
  const offset =
    zone === 'Z' ? zone : `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}`;
  return `${date}T${clock}${seconds}${offset}`;
}
