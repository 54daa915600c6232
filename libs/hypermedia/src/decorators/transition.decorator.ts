import { isDeepStrictEqual } from 'node:util';
import type { FileLimits } from '../model/form.js';
import type { Class } from '../support/types.js';
import { hasLoader } from './loader.decorator.js';
import { MetadataStore } from './metadata.js';
import { requireModule } from './module-check.js';
import { resolveThunk } from './relation.decorators.js';
import { controllerResources, type Callback, type State } from './resource.decorator.js';
import type { ListPaths, PageKeys } from './result-options.js';

/** Who is asking. */
export interface TransitionContext<User = unknown, Request = unknown> {
  /** The Express or Fastify request. */
  readonly request: Request;
  /** `request.user`, as a guard or middleware set it. */
  readonly user: User;
}

/**
 * Names the class or the Standard Schema of an input. It is given the controller's class, so that a base
 * class can ask each subclass.
 */
export type InputType = (controller: never) => object;

/** What `@Transition` takes. */
export interface TransitionOptions<T = unknown, User = unknown> {
  /** The stable key in every format, and the rel. Default: the method name in kebab-case. */
  name?: string;
  /** For people. Default: the name in words. */
  title?: string;
  /** What it does, in a sentence or more. Default: that of Swagger's `@ApiOperation`, or its summary. */
  description?: string;
  /** The state or states in which it is offered. Default: any. */
  from?: State | readonly State[];
  /** The state it leads to. */
  to?: State;
  /**
   * In place of `from` and `to`, where the caller chooses the state: what may follow each state, as in
   * `{ placed: ['paid', 'cancelled'], paid: ['shipped'] }`. Any other choice is refused with 409.
   */
  nextStates?: Readonly<Record<string, readonly (string | number)[] | undefined>>;
  /** The field that holds that choice. Default: the one that is named like the resource's `state`. */
  stateField?: string;
  /** A business rule; refused with 409. A collection's transition gets no resource. */
  when?: Callback<[resource: T, context: TransitionContext<User>], boolean | Promise<boolean>>;
  /** Who may; refused with 403. A collection's transition gets no resource. */
  allow?: Callback<[resource: T, context: TransitionContext<User>], boolean | Promise<boolean>>;
  /** `false`: its rules only decide whether it is offered. Default: the module's `enforce`. */
  enforce?: boolean;
  /** Whose transition it is. Default: the controller's resource. */
  on?: () => Class;
  /** What its plain objects are, or `StreamableFile` for a file. Default: the controller's resource. */
  returns?: () => Class | readonly [Class];
  /** Default: `'item'` if the route holds the resource's id parameter. */
  scope?: 'item' | 'collection';
  /**
   * Default: `'self'` for the shortest GET that ends in a parameter, `'collection'` for the
   * shortest GET on the collection, else the name.
   */
  rel?: string;
  /**
   * For a route that holds no id, such as `PATCH /me`: the id of the resource that it acts on. The
   * loader gets this id, and the transition is offered on that resource alone.
   */
  idFrom?: Callback<[context: TransitionContext<User>], unknown>;
  /** For a route that has the id in its body, such as `PATCH /users`: the field that holds it. */
  idField?: string;
  /** Where route parameters come from: a property's name, or a function. */
  params?: Record<string, string | Callback<[resource: T], unknown>>;
  /** HAN's action type. Default: `'soft'` if it has fields to edit. */
  type?: 'hard' | 'soft';
  /** What the form advertises. Default: `application/json`, or multipart with a file field. */
  contentType?: string;
  /** The body's class or schema, where the parameter does not show it. A list is `() => [Dto]`. */
  body?: InputType;
  /** The same for the query. `() => Object` says that any will do. */
  query?: InputType;
  /** The request headers that the caller has to supply. Swagger's required `@ApiHeader`s count too. */
  headers?: readonly string[];
  /** Says that the handler takes a body of any shape, so that the boot does not warn of its empty form. */
  anyBody?: boolean;
  /** The file fields that the app's own upload handling takes. Each takes one file unless told more. */
  files?: readonly (string | { name: string; maxCount?: number; accept?: readonly string[] })[];
  /** Makes the whole body one file, for `@UploadedFile()`. */
  upload?: FileLimits;
  /** `Cache-Control` for a GET, with `maxAge` in seconds. It is private unless told otherwise. */
  cache?: { maxAge?: number; private?: boolean };
  /** Refuses a request without `If-Match`, with 428. */
  requireIfMatch?: boolean;
  /** Where the resource is in a result of your own shape: `'article'`, or `{ items: 'data' }`. */
  result?: string | ListPaths;
  /** Other names for the query keys of its pages, or `false` for a list that is not paged. */
  pageKeys?: PageKeys | false;
  /** A URL that explains why it should no longer be used. */
  deprecated?: string;
  /** The date in the `Deprecation` header. Default: 1970, which says that it has begun. */
  deprecatedSince?: Date;
  /** Extra members for the link or action. */
  extensions?: Record<string, unknown>;
}

/** What the `@Transition` decorators of one method say. */
export interface TransitionRecord {
  readonly options: TransitionOptions;
  /** The rules that two of them give differently. */
  readonly twice: readonly string[];
}

/** The `@Transition` methods of each class. */
export const transitionOptions = new MetadataStore<TransitionRecord>('transition');

/** The options that say what is enforced. */
export const RULES = [
  'allow',
  'when',
  'from',
  'nextStates',
  'stateField',
  'requireIfMatch',
] as const;

/** Of two decorators on a method, such as a composed one, the upper counts. The lower's rules hold too. */
function stacked(upper: TransitionOptions, lower: TransitionRecord | undefined): TransitionRecord {
  const rules = RULES.filter((it) => lower?.options[it] !== undefined);
  const [kept, twice] = [{ ...upper }, [...(lower?.twice ?? [])]];
  for (const rule of rules) {
    if (upper[rule] === undefined) Object.assign(kept, { [rule]: lower?.options[rule] });
    else if (!isDeepStrictEqual(upper[rule], lower?.options[rule])) twice.push(rule);
  }
  if (lower?.options.enforce) kept.enforce ??= true;
  return { options: kept, twice };
}

/**
 * Offers a route as a link or action of a resource, and lets it answer in every format.
 *
 * @example
 * class OrdersController {
 *   @Post(':id/pay') @Transition({ from: 'placed', to: 'paid' })
 *   pay(@Body() payment: Payment) {}
 * }
 */
export function Transition<T = unknown, User = unknown>(
  options: TransitionOptions<T, User> = {},
): MethodDecorator {
  return (prototype, key, descriptor) => {
    const lower = transitionOptions.own(prototype.constructor as Class).get(String(key));
    transitionOptions.record(prototype, key, stacked(options, lower));
    const { allow, when, from, nextStates, requireIfMatch, on, enforce } = options;
    if (enforce === false) return;
    if (!allow && !when && from === undefined && !nextStates && !requireIfMatch) return;
    // Without a loader, `from` only describes.
    const isLoaded = (controller: Class): boolean => {
      const owner = on ? resolveThunk(on) : controllerResources.all(controller).get('');
      return typeof owner === 'function' && hasLoader(owner as Class, controller);
    };
    requireModule(
      prototype,
      key,
      descriptor,
      allow || when || requireIfMatch ? () => true : isLoaded,
    );
  };
}
