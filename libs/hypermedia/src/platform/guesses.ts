import type { ExecutionContext } from '@nestjs/common';
import type { Class } from '../support/types.js';
import type { FileField } from './file-interceptors.js';
import type { AppInterceptor } from './interceptor-chain.js';
import type { Route } from './routes.js';

/** What `@Transition` says, and so is not guessed. */
export interface Declared {
  readonly files: unknown;
  readonly isFile: boolean;
}

/** All that the core asks of `guesses/`. Under `guess: false` there is none. */
export interface Guesses {
  ofRoute(route: Route, declared: Declared): RouteGuesses;
  ofClass(type: Class): ClassGuesses;
  /** Whether a guard signs the caller in. It is for a warning. */
  setsUser(guard: object): boolean;
  /** Whether a Fastify `onSend` hook leaves the body alone. */
  ignoresPayload(hook: object): boolean;
  /** Whether `express.response` itself has been given another `json` or `send`. */
  isPatched(expressResponse: object): boolean;
  /** The guesses so far about a route or, without one, about the rest, each with its declaration. */
  made(route?: Route): string[];
}

/** What a class's source suggests. */
export interface ClassGuesses {
  readonly fields: readonly string[];
  readonly isMinified: boolean;
}

/** What is guessed about one route. */
export interface RouteGuesses {
  readonly files: readonly FileField[] | undefined;
  readonly sendsFile: boolean;
  /** Whether its own parameter decorators read something else than the query. */
  readonly ignoresQuery: boolean;
  /** Whether a rule reads the resource. It is for a warning. */
  readsResource(rule: object): boolean;
  parsesJson(pipe: unknown): boolean;
  /** Whether a resource that is also its input may be constructed, to see its defaults. */
  mayConstruct(type: Class): boolean;
  /** Whether a key of an envelope says “the content”, or is named after the resource. */
  meaningOf(key: string, resource?: string): 'content' | 'resource' | undefined;
  /** A cached value without what looks like an interceptor's envelopes. */
  unwrap(value: unknown): unknown;
  /** Keeps a figure that a page shows, and gives it back for a page that does not. */
  recall(figure: 'size' | 'first', shown: number | undefined): number | undefined;
  /** Calls a function inside interceptors that Nest has not run, for the context that they set up. */
  enter(
    interceptors: readonly AppInterceptor[],
    context: ExecutionContext,
    run: () => unknown,
  ): Promise<unknown>;
  /** Tells `explain` of a guess that the core has acted on. */
  note(guess: string, declaration: string): void;
}
