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
  return classValidatorMetadataStorage?.getTargetValidationMetadatas(type, '', true, false) ?? [];
}
