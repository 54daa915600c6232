import type { Field } from '../model/form.js';
import type { Json } from '../model/json.js';
import { isArray, isPlain } from '../support/objects.js';
import { kebabCase } from '../support/words.js';

/** Deeper input is left out, so that no request can exhaust the stack. */
const MAX_DEPTH = 16;
/** Longer text may be a file that no form declared. */
const MAX_TEXT = 4096;
const PASSWORD = /pass(?:word|wd|phrase|code)|(?:^|-)(?:pass|pwd|secret)s?\d*$/;
const CREDENTIAL =
  /(?:^|-)(?:token|api-?key|secret-key|authorization|credentials?|otp|pin|cvv|cvc|card-number)s?$/;

/** Whether a field is a password, to judge by its name. */
export function isPasswordName(name: string): boolean {
  return PASSWORD.test(kebabCase(name));
}

function isSecretName(name: string): boolean {
  return isPasswordName(name) || CREDENTIAL.test(kebabCase(name));
}

/** A copy that is fit to repeat in a response: without the members that have a secret's name. */
export function withoutSecrets(value: unknown, levels = MAX_DEPTH): Json | undefined {
  if (typeof value === 'string') return value.length > MAX_TEXT ? undefined : value;
  if (value instanceof Date) return value.toJSON();
  if (typeof value !== 'object' || value === null) {
    return typeof value === 'bigint' ? String(value) : (value as Json | undefined);
  }
  if (levels === 0) return undefined;
  if (isArray(value)) return value.map((item) => withoutSecrets(item, levels - 1) ?? null);
  if (!isPlain(value)) return undefined;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, member]) => {
      const isBarred = (isSecretName(name) && typeof member !== 'boolean') || name === '__proto__';
      const json = isBarred ? undefined : withoutSecrets(member, levels - 1);
      return json === undefined ? [] : [[name, json]];
    }),
  );
}

/** Whether a field's value may be prefilled or echoed: it is no password and no file. */
export function isRepeatable({ type, encoding }: Field): boolean {
  return type !== 'password' && type !== 'file' && encoding === undefined;
}
