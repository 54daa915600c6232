import type { ClassGuesses, Declared, Guesses, RouteGuesses } from '../platform/guesses.js';
import type { Route } from '../platform/routes.js';
import { compilePlan, decoratedKeys } from '../projection/plan.js';
import { perObject } from '../support/memo.js';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';
import { quoted } from '../support/words.js';
import { fieldsOf, hasMinifiedName } from './classes.js';
import { ignoresPayload, isPatched } from './hooks.js';
import { guessRoute } from './routes.js';
import { codeOf } from './source.js';

/** The guesses about one app. Each stands in for a declaration that is missing. */
export class Guesser implements Guesses {
  readonly #made = new Map<Route | undefined, Set<string>>();

  ofRoute(route: Route, declared: Declared): RouteGuesses {
    return guessRoute(route, declared, (guess, line) => this.#note(route, guess, line));
  }

  readonly ofClass = perObject((type: Class): ClassGuesses => {
    const fields = [...new Set(fieldsOf(type))];
    const decorated = decoratedKeys(compilePlan(type, {}));
    const bare = fields.filter((it) => !decorated.includes(it));
    if (bare.length > 0)
      this.#note(undefined, `${type.name} has ${quoted(bare)}`, '`@Expose()` on each');
    return { fields, isMinified: hasMinifiedName(type) };
  });

  setsUser(guard: object): boolean {
    const sets = /\bpassport|\.user\s*(?:\?\?|\|\|)?=(?!=)/i;
    return lineage(guard as Class).some((it) => sets.test(codeOf(it)));
  }

  ignoresPayload(hook: object): boolean {
    const isCleared = ignoresPayload(hook);
    if (isCleared) this.#note(undefined, 'an onSend hook hides no data', '`hooksHideData: false`');
    return isCleared;
  }

  isPatched(expressResponse: object): boolean {
    const isSo = isPatched(expressResponse);
    if (isSo) this.#note(undefined, '`express.response` is patched', '`hooksHideData: true`');
    return isSo;
  }

  made(route?: Route): string[] {
    return [...(this.#made.get(route) ?? [])];
  }

  #note(route: Route | undefined, guess: string, declaration: string): void {
    const made = this.#made.get(route) ?? new Set();
    this.#made.set(route, made.add(`${guess}. Declare: ${declaration}`));
  }
}
