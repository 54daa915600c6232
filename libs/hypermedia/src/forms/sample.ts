import type { Field } from '../model/form.js';
import { setAt } from '../support/objects.js';

const TEXTS: Partial<Record<Field['type'], string>> = {
  email: 'someone@example.com',
  url: 'https://example.com/',
  tel: '+14155550123',
  color: '#336699',
  date: '2030-01-01',
  time: '12:00',
  'datetime-local': '2030-01-01T12:00:00.000Z',
  password: 'Sample-password-1',
};

const UUID = '3f2b8c1e-5d4a-4b7e-9c6f-0a1b2c3d4e5f';

/** Gives a value that is known to suit a field, if there is one. */
export type Known = (name: string) => unknown;

/** Values for the required ones of some fields, as likely to pass validation as their limits tell. */
export function sampleValues(fields: readonly Field[], known: Known): Record<string, unknown> {
  const values = {};
  for (const field of fields.filter((it) => it.required))
    setAt(values, field.name.split('.'), known(field.name) ?? field.default ?? valueOf(field));
  return values;
}

function valueOf(field: Field): unknown {
  const { type, valueType, options, fields, min, max, minLength = 0, maxLength, pattern } = field;
  if (field.multiple)
    return Array.from({ length: field.minItems ?? 1 }, () =>
      valueOf({ ...field, multiple: false }),
    );
  if (options?.[0]) return options[0].value;
  if (valueType === 'object') return sampleValues(fields ?? [], () => undefined);
  if (valueType === 'boolean') return true;
  if (valueType === 'number' || valueType === 'integer')
    return Math.min(Math.max(min ?? 1, 1), max ?? Infinity);
  const word = 'sample'.padEnd(minLength, 'x').slice(0, maxLength);
  const fits = (it: string): boolean => new RegExp(`^(?:${pattern})$`).test(it);
  return TEXTS[type] ?? (pattern === undefined ? word : ([word, UUID, '1'].find(fits) ?? word));
}
