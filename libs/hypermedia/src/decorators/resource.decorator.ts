import type { AtomOptions } from '../model/link.js';
import type { Class } from '../support/types.js';
import type { LinksInput } from './link-input.js';
import { loadedResources, loaders } from './loader.decorator.js';
import { MetadataStore, noteSubclass } from './metadata.js';

/** A state of a resource. States are compared as text. */
export type State = string | number | boolean;

/**
 * A function of the user's. Its parameters are checked loosely, as a method's are, so that it may
 * declare the class it is given.
 */
export type Callback<Args extends unknown[], Result> = { call(...args: Args): Result }['call'];

/** What `@Resource` takes on a DTO. */
export interface ResourceOptions<T = unknown> {
  /** Default: the class name. */
  name?: string;
  /** The property or properties that identify it. Default: `'id'`, or a Sequelize model's primary key. */
  id?: string | readonly string[];
  /** The property that holds its state, or a function that finds it. */
  state?: string | Callback<[resource: T], State | null | undefined>;
  /** An enum or array of all states, so that a typo in `from` or `to` stops the boot. */
  states?: Readonly<Record<string, State>> | readonly State[];
  /** The states that no transition leads to, as something else sets them, such as a scheduled job. */
  externalStates?: readonly State[];
  /** A Standard Schema of its visible properties, for the reference and the generated types. */
  schema?: object;
  /** Lets a 409 name the state, whatever interceptors and hooks the route has. */
  publicState?: boolean;
  /** The property that changes with every write. It gives the resource an `ETag`. */
  version?: string;
  /** The property that holds the time of the last change. It gives `Last-Modified`. */
  lastModified?: string;
  /** For people. */
  title?: string;
  /** What it is, in a sentence or more. Default: that of Swagger's `@ApiSchema`. */
  description?: string;
  /** Links to things that are not resources of this API. */
  links?: Callback<[resource: T], LinksInput | undefined>;
  /** Where its Atom entry's `id`, `title`, `updated`, `author` and `summary` come from. */
  atom?: AtomOptions;
  /** Custom data. */
  meta?: Callback<[resource: T], Record<string, unknown> | undefined>;
}

/** The options of each `@Resource` DTO. */
export const resourceOptions = new MetadataStore<ResourceOptions>('resource');

/** The DTO of each `@Resource` controller; `undefined` if a circular import hid it. */
export const controllerResources = new MetadataStore<Class | undefined>('controller');

/**
 * On a controller: says whose transitions these are, and that the plain objects returned here are
 * that resource.
 *
 * @example
 * @Resource(Order) @Controller('orders') class OrdersController {}
 */
export function Resource(dto: Class): ClassDecorator;
/**
 * On a DTO: makes the class and its subclasses a resource.
 *
 * @example
 * @Resource({ state: 'status', states: OrderStatus }) class Order {}
 */
export function Resource<T = unknown>(options?: ResourceOptions<T>): ClassDecorator;
export function Resource(...args: [(Class | ResourceOptions)?]): ClassDecorator {
  const [arg] = args;
  return (target) => {
    if (typeof arg === 'function' || (args.length > 0 && arg === undefined)) {
      controllerResources.record(target, '', arg);
      const methods = [...loaders.all(target as unknown as Class).values()];
      if (arg && methods.some((it) => !it.resource)) loadedResources.record(arg, '', true);
    } else {
      noteSubclass(target as unknown as Class);
      resourceOptions.record(target, '', arg ?? {});
    }
  };
}
