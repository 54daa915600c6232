import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';

/** One class-validator decorator. */
export interface ValidationRule {
  propertyName: string;
  /** Such as `customValidation`, `nestedValidation` or `conditionalValidation`. */
  type: string;
  /** Such as `isInt`. */
  name?: string;
  constraints?: unknown[];
  each?: boolean;
  message?: unknown;
}

interface Storage {
  validationMetadatas: unknown;
  getTargetValidationMetadatas(
    type: Class,
    schema: string,
    always: boolean,
    strictGroups: boolean,
  ): ValidationRule[];
}

/**
 * The rules of a class, inherited ones too. class-validator keeps them on the global object, so
 * this optional peer is never imported.
 */
export function validationRules(type: Class): ValidationRule[] {
  const { classValidatorMetadataStorage } = globalThis as {
    classValidatorMetadataStorage?: Storage;
  };
  const storage = classValidatorMetadataStorage;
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
  return narrowed.getTargetValidationMetadatas(type, '', true, false);
}
