import { tryTransforms, type TransformRule } from '../platform/class-transformer.js';
import { isArray, isObject } from '../support/objects.js';
import type { Shape } from './shape.js';

/** What a property's own `@Transform`s take. Nothing declares that, so they are tried on a few values. */
export function transformShape(
  transforms: readonly TransformRule[],
  key: string,
  { valueType, multiple, nullable }: Shape,
): Shape {
  const from = (value: unknown): unknown => tryTransforms(transforms, key, value)?.value;
  const onNull = tryTransforms(transforms, key, null);
  // `new Date(null)` is 1970.
  const keepsNull = onNull !== undefined && (onNull.value ?? null) === null;
  return {
    selfParsed: true,
    // The rules are for what the transforms make.
    accepts: undefined,
    nullable: nullable && keepsNull,
    takes: takenBy(from, valueType, multiple),
  };
}

function takenBy(
  from: (value: unknown) => unknown,
  valueType: Shape['valueType'],
  multiple: boolean | undefined,
): Shape['takes'] {
  if (multiple) {
    const lengthOf = (list: unknown): number => (isArray(list) ? list.length : -1);
    if (lengthOf(from([])) === 0) return 'value';
    if (lengthOf(from('[]')) === 0) return 'json';
    return lengthOf(from('1,2')) === 2 ? 'commas' : undefined;
  }
  if (valueType === 'object')
    return isObject(from({})) ? 'value' : isObject(from('{}')) ? 'json' : undefined;
  if (valueType === 'boolean') {
    const tells = (yes: unknown, no: unknown): boolean => from(yes) === true && from(no) === false;
    return tells(true, false) ? 'value' : tells('true', 'false') ? 'text' : undefined;
  }
  if (valueType !== 'number' && valueType !== 'integer') return undefined;
  return Number.isFinite(from(7)) ? 'value' : Number.isFinite(from('7')) ? 'text' : undefined;
}
