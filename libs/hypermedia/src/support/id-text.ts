import { isArray } from './objects.js';

/**
 * A value as the text that stands for it in a URL or header; `undefined` if it has no lossless one.
 * Most objects have some `toString`, and that of a Mongoose document prints all that it holds.
 */
export function textOf(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      return value;
    case 'number':
      return Number.isFinite(value) ? String(value) : undefined;
    case 'bigint':
    case 'boolean':
      return String(value);
    case 'object':
      return value === null || isArray(value) ? undefined : objectText(value);
    default:
      return undefined;
  }
}

function objectText(value: object): string | undefined {
  const { toString, toJSON } = value as { toString?: () => unknown; toJSON?: () => unknown };
  try {
    const printed = typeof toString === 'function' ? toString.call(value) : undefined;
    const text =
      typeof printed === 'string' && !printed.startsWith('[object ') ? printed : undefined;
    if (text !== undefined && '_bsontype' in value && !('buffer' in value && 'sub_type' in value))
      return text;
    // A Date, a Decimal and their kin are one value in JSON too.
    const json = typeof toJSON === 'function' ? toJSON.call(value) : undefined;
    if (json !== undefined && typeof json !== 'object') return textOf(json);
    return json !== null && text !== undefined && spellsOut(text, value) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a text is all of a value object, such as `new OrderId(7)`, and no description of it. */
function spellsOut(text: string, value: object): boolean {
  if (ArrayBuffer.isView(value) || value instanceof Error) return false;
  const parts = Object.values(value).filter((it) => typeof it !== 'function');
  if (parts.length > 1 && !/^[\w.:~-]+$/.test(text)) return false;
  return parts.every((part: unknown) => {
    if (ArrayBuffer.isView(part)) return parts.length === 1;
    const own = typeof part === 'object' ? undefined : textOf(part);
    return own !== undefined && text.includes(own);
  });
}
