import { perObject } from '../support/memo.js';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';
import type { Validation } from './pipes.js';

/** One class-validator decorator. */
export interface ValidationRule {
  propertyName: string;
  /** Such as `customValidation`, `nestedValidation` or `conditionalValidation`. */
  type: string;
  /** Such as `isInt`. */
  name?: string;
  constraints?: unknown[];
  constraintCls?: unknown;
  each?: boolean;
  message?: unknown;
}

interface Validator {
  validate(value: unknown, args: object): unknown;
}

interface Storage {
  getTargetValidatorConstraints(type: unknown): { instance: Validator }[];
  validationMetadatas: unknown;
  getTargetValidationMetadatas(
    type: Class,
    schema: string,
    always: boolean,
    strictGroups: boolean,
    groups: string[] | undefined,
  ): ValidationRule[];
}

/** class-validator keeps its rules on the global object, so this optional peer is never imported. */
const storageOf = (): Storage | undefined =>
  (globalThis as { classValidatorMetadataStorage?: Storage }).classValidatorMetadataStorage;

/** The rules of a class, inherited ones too: all, or those that a pipe applies. */
export function validationRules(type: Class, pipe: Validation = {}): ValidationRule[] {
  const storage = storageOf();
  if (!storage) return [];
  // The look-up goes through every class there is, so it is shown only the ones that matter.
  const all = storage.validationMetadatas;
  const own =
    all instanceof Map
      ? new Map(
          lineage(type)
            .reverse()
            .map((it) => [it, (all.get(it) as unknown) ?? []]),
        )
      : all;
  const narrowed = Object.assign(Object.create(storage) as Storage, { validationMetadatas: own });
  const { always = false, strictGroups = false, groups } = pipe;
  return narrowed.getTargetValidationMetadatas(type, '', always, strictGroups, groups);
}

/**
 * Whether an `@IsOptional` or `@ValidateIf` has a value skip validation; `undefined` if that depends
 * on other properties. It is asked, as version 0.14.0 does not say which of the two it is.
 */
export function skips(
  { constraints, propertyName }: ValidationRule,
  value: unknown,
): boolean | undefined {
  let readsOthers = false;
  const get = (_: object, key: string | symbol): unknown =>
    key === propertyName ? value : void (readsOthers = true);
  try {
    const condition = constraints?.[0] as (object: object, value: unknown) => unknown;
    const isValidated = condition(
      new Proxy({}, { get, has: (_, key) => get(_, key) !== undefined }),
      value,
    );
    return readsOthers ? undefined : !isValidated;
  } catch {
    return undefined;
  }
}

const validatorOf = perObject(
  (rule: ValidationRule) =>
    storageOf()?.getTargetValidatorConstraints(rule.constraintCls)[0]?.instance ?? null,
);

/** Whether one of class-validator's own rules refuses a single value. */
export function breaks(rule: ValidationRule, value: unknown): boolean {
  const { constraints, propertyName: property } = rule;
  try {
    return validatorOf(rule)?.validate(value, { value, constraints, property }) === false;
  } catch {
    // It is a namesake of the app's, which needs the whole object.
    return false;
  }
}
