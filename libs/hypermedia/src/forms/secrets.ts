import { kebabCase } from '../support/words.js';

const PASSWORD = /(?:^|-)(?:pass(?:word|wd|phrase|code)|pwd|secret)s?(?:-|$)/;
const CREDENTIAL =
  /(?:^|-)(?:token|api-?key|authorization|credentials?|otp|cvv|cvc|card-number)(?:-|$)/;

/** Whether a field is a password, to judge by its name. */
export function isPasswordName(name: string): boolean {
  return PASSWORD.test(kebabCase(name));
}

/** Whether a value is too sensitive to repeat in a response, to judge by its name. */
export function isSecretName(name: string): boolean {
  return isPasswordName(name) || CREDENTIAL.test(kebabCase(name));
}
