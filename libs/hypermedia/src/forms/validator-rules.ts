import type { Choices } from '../decorators/field.decorator.js';
import { breaks, skips, type ValidationRule } from '../platform/class-validator.js';
import type { Validation } from '../platform/pipes.js';
import { defined, isArray, isObject } from '../support/objects.js';
import { asNumber, toChoices, toPattern, type Shape } from './shape.js';

type Reader = (constraints: unknown[]) => Shape;

const number = (value: unknown): number | undefined =>
  typeof value === 'number' ? value : undefined;
const text =
  (type: Shape['type']): Reader =>
  () => ({ valueType: 'string', type });
const isScalar = (value: unknown): boolean =>
  ['string', 'number', 'boolean'].includes(typeof value);

const HEX = '[0-9a-fA-F]';

/** What each class-validator rule says about a field, by the rule's name. */
const READERS: Record<string, Reader | undefined> = {
  isString: text(undefined),
  isEmail: text('email'),
  isUrl: text('url'),
  isPhoneNumber: text('tel'),
  isMobilePhone: text('tel'),
  isHexColor: text('color'),
  isStrongPassword: text('password'),
  isMilitaryTime: text('time'),
  isDate: () => ({ valueType: 'string', type: 'datetime-local', time: 'date' }),
  isDateString: text('datetime-local'),
  isIso8601: text('datetime-local'),
  isRFC3339: () => ({ valueType: 'string', type: 'datetime-local', time: 'zoned' }),
  isNumberString: text(undefined),
  isBase64: () => ({ valueType: 'string', encoding: 'base64' }),
  isBooleanString: () => ({ valueType: 'string', options: toChoices(['true', 'false']) }),
  isUuid: () => ({ valueType: 'string', pattern: `^${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}$` }),
  isLength: ([min, max]) => ({
    valueType: 'string',
    minLength: number(min),
    maxLength: number(max),
  }),
  minLength: ([min]) => ({ valueType: 'string', minLength: number(min) }),
  maxLength: ([max]) => ({ valueType: 'string', maxLength: number(max) }),
  matches: ([pattern, flags]) => {
    const source = isObject(pattern) ? pattern : { source: pattern, flags };
    const found = toPattern(String(source.source), source.flags as string | undefined);
    return { valueType: 'string', pattern: found };
  },

  isBoolean: () => ({ valueType: 'boolean' }),
  isInt: () => ({ valueType: 'integer' }),
  isNumber: ([options]) => {
    const places = number(isObject(options) ? options.maxDecimalPlaces : undefined);
    return { valueType: 'number', step: places === undefined ? undefined : Number(`1e-${places}`) };
  },
  min: ([min]) => ({ valueType: 'number', min: number(min) }),
  max: ([max]) => ({ valueType: 'number', max: number(max) }),
  isPositive: () => ({ valueType: 'number' }),
  isNegative: () => ({ valueType: 'number' }),

  isEnum: ([values]) => ({ options: toChoices(values as Choices) }),
  isIn: ([values]) => (isArray(values) ? choices(values) : {}),
  equals: ([value]) => choices([value]),

  isObject: () => ({ valueType: 'object' }),
  isArray: () => ({ multiple: true }),
  arrayUnique: () => ({ multiple: true }),
  arrayNotEmpty: () => ({ multiple: true, minItems: 1 }),
  arrayMinSize: ([min]) => ({ multiple: true, minItems: number(min) }),
  arrayMaxSize: ([max]) => ({ multiple: true, maxItems: number(max) }),
};

function choices(values: readonly unknown[]): Shape {
  const scalars = values.filter(isScalar);
  return scalars.length > 0 ? { options: toChoices(scalars as Choices) } : {};
}

/** The rules that one pipe applies to a property. */
export interface Check {
  readonly pipe: Validation;
  readonly rules: readonly ValidationRule[];
}

/** What the class-validator rules of one property say. Those of other groups still tell its type. */
export function readRules(all: readonly ValidationRule[], checks: readonly Check[]): Shape {
  const { valueType, type, time, multiple, encoding } = constraintsOf(all);
  const applied = all.filter((rule) => checks.some((it) => it.rules.includes(rule)));
  return {
    ...defined({ valueType, type, time, multiple, encoding }),
    ...constraintsOf(applied),
    accepts: acceptorOf(checks, { valueType, time }),
    required: checks.some((it) => refuses(it, undefined)),
    nullable: !checks.some((it) => refuses(it, null)),
    messages: applied.flatMap(({ message }) => (typeof message === 'string' ? message : [])),
  };
}

/** Further rules of class-validator's own. The app's are not tried: they may ask a database. */
const OTHER_RULES =
  /^(?:is(?:NotEmpty|NotIn|Alpha|Alphanumeric|Ascii|Lowercase|Uppercase|MongoId|Ip|Json|Decimal|DivisibleBy|Latitude|Longitude|Currency|CreditCard|IBAN|ISBN|Isbn|Locale|TimeZone|PostalCode|ISO.*)|notEquals|contains|notContains)$/i;

function acceptorOf(checks: readonly Check[], { valueType, time }: Shape): Shape['accepts'] {
  const isOwn = ({ name = '' }: ValidationRule): boolean =>
    name in READERS || OTHER_RULES.test(name);
  const tried = checks.map(({ rules }) => ({
    conditions: rules.filter((it) => it.type === 'conditionalValidation'),
    rules: rules.filter(isOwn),
  }));
  const converted = (value: unknown): unknown => {
    if (isArray(value)) return value.map(converted);
    if (time === 'date') return isScalar(value) ? new Date(value as string) : value;
    return valueType === 'number' || valueType === 'integer' ? asNumber(value) : value;
  };
  return (given) => {
    const value = converted(given);
    const isBroken = (rule: ValidationRule): boolean =>
      rule.each && isArray(value) ? value.some((it) => breaks(rule, it)) : breaks(rule, value);
    return tried.every(
      ({ conditions, rules }) =>
        !rules.some(isBroken) || conditions.some((it) => skips(it, value) !== false),
    );
  };
}

function constraintsOf(rules: readonly ValidationRule[]): Shape {
  const has = (name: string): boolean => rules.some((rule) => rule.name === name);
  const shape: Shape = {};
  for (const rule of rules) {
    Object.assign(shape, defined(READERS[rule.name ?? '']?.(rule.constraints ?? []) ?? {}));
    if (rule.each && rule.type !== 'conditionalValidation') shape.multiple = true;
  }
  if (has('isInt')) shape.valueType = 'integer';
  // HTML's bounds are inclusive: the nearest allowed value, or else 0, is the best there is.
  const least = shape.valueType === 'integer' ? 1 : (shape.step ?? 0);
  if (has('isPositive')) shape.min = Math.max(shape.min ?? least, least);
  if (has('isNegative')) shape.max = Math.min(shape.max ?? 0, 0 - least);
  return shape;
}

/** Whether a pipe is sure to refuse a value that is missing, or `null`. */
function refuses({ pipe, rules }: Check, value: null | undefined): boolean {
  const conditions = rules.filter((it) => it.type === 'conditionalValidation');
  if (conditions.some((it) => skips(it, value) !== false)) return false;
  const isSkipped =
    pipe.skipMissingProperties ??
    (value === null ? pipe.skipNullProperties : pipe.skipUndefinedProperties);
  return rules.some((it) =>
    isSkipped
      ? it.type === 'isDefined'
      : it.type !== 'whitelistValidation' && !conditions.includes(it),
  );
}
