import { isPage } from '../decorators/page.js';
import { embeddedProperties } from '../decorators/relation.decorators.js';
import { resourceOptions } from '../decorators/resource.decorator.js';
import { readProperty } from '../platform/data-layers.js';
import { declaredType, type Rule } from '../projection/plan.js';
import { perObject } from '../support/memo.js';
import { classOf, isArray, isObject, isRecord, listOf } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import type { RequestContext } from './context.js';

const isResourceClass = perObject((type: Class) => resourceOptions.all(type).has(''));
const embeddedIn = perObject((type: Class) => embeddedProperties.all(type));

/** What encloses a value. */
type Holder = 'nothing' | 'envelope' | 'row' | 'instance';

/**
 * Whether the compiled rules give for a result what Nest's serializer and then the plain path would.
 * They do for instances of resources and for rows, made of ordinary values. Anything else, such as an
 * ORM's object with `toJSON`, is left to the serializer.
 */
export function canSkipSerializer(result: unknown, context: RequestContext): boolean {
  if (isReadThroughRules(result, context)) return false;
  const { visibility } = context;
  const { strategy, excludePrefixes, excludeExtraneousValues } = visibility.serialization.options;
  // Under these, the serializer takes from a row what its class would show.
  const passesRows = strategy !== 'excludeAll' && !excludePrefixes && !excludeExtraneousValues;
  let seen: Set<object> | undefined;

  const isOrdinary = (value: unknown, holder: Holder): boolean => {
    if (!isObject(value)) return typeof value !== 'function' && typeof value !== 'symbol';
    if (value instanceof Date) return value.constructor === Date;
    if (holder === 'instance' || holder === 'row') {
      if ((seen ??= new Set()).has(value)) return holder === 'instance' || !classOf(value);
      seen.add(value);
    }
    if (isArray(value)) {
      const inner = holder === 'nothing' ? 'envelope' : holder;
      // class-transformer closes up the holes of a list. A list in the result's list is no member.
      for (let i = 0; i < value.length; i++) {
        const member = value[i];
        const isNested = inner === 'envelope' && isArray(member);
        if (!(i in value) || isNested || !isOrdinary(member, inner)) return false;
      }
      return true;
    }
    if (!isRecord(value) || 'toJSON' in value || 'then' in value) return false;

    const type = classOf(value);
    if (!type)
      return (
        passesRows &&
        hasOrdinaryMembers(value, undefined, isEnvelope(value, holder) ? 'envelope' : 'row')
      );
    if (isPage(value))
      return (
        holder === 'nothing' && !hasRules(value) && hasOrdinaryMembers(value, undefined, 'envelope')
      );
    // A row's transforms would see what the serializer had taken from an instance in it.
    if (holder === 'row' || (holder !== 'instance' && !isResourceClass(type))) return false;
    return hasOrdinaryMembers(value, type, 'instance') && embedsWhatItHolds(type);
  };

  const hasOrdinaryMembers = (value: Bag, type: Class | undefined, holder: Holder): boolean => {
    for (const key of Object.keys(value)) {
      const member = value[key];
      if (key === 'constructor') return false;
      if (typeof member === 'string' || typeof member === 'number') continue;
      if (!isOrdinary(member, holder)) return false;
      const rule =
        type && isObject(member) && !(member instanceof Date)
          ? visibility.plan(type).rules.get(key)
          : undefined;
      if (type && rule && !isAsDeclared(member, rule, value, embeddedIn(type).has(key)))
        return false;
    }
    return true;
  };

  /** An embedded value that a getter or transform makes cannot be looked at beforehand. */
  const embedsWhatItHolds = (type: Class): boolean => {
    const { runsCode, rules } = visibility.plan(type);
    if (!runsCode) return true;
    return [...embeddedIn(type).keys()].every(
      (key) => !rules.get(key)?.transforms.length && !(key in type.prototype),
    );
  };

  return isOrdinary(result, 'nothing');
}

/** Whether an object's class may have rules: any class but `Page` itself. */
function hasRules(value: object): boolean {
  const type = isArray(value) ? undefined : classOf(value);
  return !!type && !(isPage(value) && Object.getPrototypeOf(type.prototype) === Object.prototype);
}

/** Whether a path of the `result` option leads into an instance, and so past the rules for that property. */
function isReadThroughRules(result: unknown, { transition, registry }: RequestContext): boolean {
  const declared = transition.options.result ?? registry.defaults.result;
  const paths = typeof declared === 'string' ? [declared] : Object.values({ ...declared });
  return paths.some((path: string | undefined) => {
    let holder = result;
    for (const key of path?.split('.') ?? []) {
      if (!isObject(holder) || !(key in holder)) return false;
      if (hasRules(holder)) return true;
      holder = readProperty(holder, key);
    }
    return false;
  });
}

const isEnvelope = (value: Bag, holder: Holder): boolean =>
  holder === 'nothing' && value.id === undefined && Object.values(value).some(isArray);

/** Whether the serializer would write a relation's members by the class that the library takes them for. */
function isAsDeclared(value: unknown, rule: Rule, holder: Bag, isEmbedded: boolean): boolean {
  if (!rule.related) return true;
  if (rule.type?.options?.discriminator) return false;
  return listOf(value).every((member) => {
    if (!isRecord(member)) return true;
    const own = classOf(member);
    const declared = declaredType(rule, holder, member);
    if (own) return own === (declared ?? own) && member instanceof (rule.related as Class);
    return isEmbedded && !declared;
  });
}
