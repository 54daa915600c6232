import type { ClassTransformOptions } from 'class-transformer';
import { relatedClasses } from '../decorators/relation.decorators.js';
import {
  transformerRules,
  type ClassRules,
  type PropertyRules,
  type TransformRule,
  type TypeRule,
} from '../platform/class-transformer.js';
import type { Class } from '../support/types.js';

/** What becomes of one decorated property. */
export interface Rule {
  readonly key: string;
  /** Its name on the wire. */
  readonly name: string;
  /** `gated`: hidden by groups or version, so other options would show it. */
  readonly visibility: 'shown' | 'gated' | 'hidden';
  readonly exposed: boolean;
  readonly transforms: readonly TransformRule[];
  readonly type: TypeRule | undefined;
  /** The resource that `@LinkTo` or `@Embed` names. Its rules hold for rows that stay in the data. */
  readonly related: Class | undefined;
}

/** A class's class-transformer rules, worked out for one set of options. */
export interface Plan {
  readonly type: Class | undefined;
  /** Whether undecorated properties show. */
  readonly open: boolean;
  /** By property. */
  readonly rules: ReadonlyMap<string, Rule>;
  /** The renamed properties, by name on the wire. */
  readonly renamed: ReadonlyMap<string, Rule>;
  /** The visible `@Expose` members, which need not be own properties. */
  readonly exposed: readonly Rule[];
  /** Whether getters or transforms run, which expect an instance. */
  readonly runsCode: boolean;
  readonly hiddenPrefixes: readonly string[];
}

interface Gate {
  groups?: string[];
  since?: number;
  until?: number;
}

function passes(gate: Gate | undefined, { groups, version }: ClassTransformOptions): boolean {
  if (!gate) return true;
  if (version !== undefined) {
    if ((gate.since && version < gate.since) || (gate.until && version >= gate.until)) return false;
  }
  if (!groups?.length) return !gate.groups?.length;
  return !gate.groups || gate.groups.some((group) => groups.includes(group));
}

const UNDECORATED: PropertyRules = {
  excluded: false,
  expose: undefined,
  transforms: [],
  type: undefined,
};
const NO_RULES: ClassRules = { strategy: 'none', exposed: [], properties: new Map() };

/** Works out what `instanceToPlain` would do with a class, or with plain objects. */
export function compilePlan(type: Class | undefined, options: ClassTransformOptions): Plan {
  const found = type ? transformerRules(type, 'out') : NO_RULES;
  const strategy = found.strategy === 'none' ? options.strategy : found.strategy;
  const open = strategy !== 'excludeAll' && !(type && options.excludeExtraneousValues);
  const hiddenPrefixes = options.excludePrefixes ?? [];

  const rules = new Map<string, Rule>();
  const related = type ? relatedClasses(type) : new Map<string, Class>();
  for (const key of new Set([...found.properties.keys(), ...related.keys()])) {
    const property = found.properties.get(key) ?? UNDECORATED;
    const exposed = found.exposed.includes(key);
    const obeyed = options.ignoreDecorators ? undefined : property;
    const hidden =
      obeyed?.excluded === true ||
      !(open || exposed) ||
      hiddenPrefixes.some((prefix) => key.startsWith(prefix));
    rules.set(key, {
      key,
      name: obeyed?.expose?.name || key,
      visibility: hidden ? 'hidden' : passes(obeyed?.expose, options) ? 'shown' : 'gated',
      exposed,
      transforms: property.transforms.filter((transform) => passes(transform.options, options)),
      type: property.type,
      related: related.get(key),
    });
  }

  const all = [...rules.values()];
  const exposed = found.exposed
    .flatMap((key) => rules.get(key) ?? [])
    .filter((rule) => rule.visibility === 'shown');
  const runsCode =
    all.some((rule) => rule.transforms.length > 0) ||
    exposed.some((rule) => type && rule.key in type.prototype);
  const renamed = new Map(all.filter((it) => it.name !== it.key).map((it) => [it.name, it]));
  return { type, open, rules, renamed, exposed, runsCode, hiddenPrefixes };
}

/** Whether a property without decorators shows. */
export function showsUndecorated(plan: Plan, key: string): boolean {
  if (!plan.open || key === '__proto__') return false;
  return plan.hiddenPrefixes.length === 0 || !plan.hiddenPrefixes.some((it) => key.startsWith(it));
}

/** The rule for a key that may already have its name on the wire. */
export function ruleFor(plan: Plan, name: string): Rule | undefined {
  return plan.renamed.get(name) ?? plan.rules.get(name);
}

/** Whether a key, under either of its names, is kept out. */
export function hides(plan: Plan, name: string): boolean {
  const rule = ruleFor(plan, name);
  return rule ? rule.visibility !== 'shown' : !showsUndecorated(plan, name);
}
