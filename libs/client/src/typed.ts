import type { Action, Link } from './document.js';
import type { Resource, SubmitOptions } from './resource.js';
import type { RequestOptions } from './transport.js';

/** What `nestjs-hypermedia types` knows of a resource. */
export interface ResourceShape {
  readonly data: unknown;
  /** What can be followed, by rel: the variables that it takes, and where it leads. */
  readonly links: Readonly<Record<string, Step>>;
  /** What can be submitted, by name. */
  readonly actions: Readonly<Record<string, Step>>;
  /** For a list: its members. */
  readonly item: unknown;
  /** Whether `action()` and `link()` take only these names. */
  readonly hasAllNames?: true;
}

/** A link or an action. */
export interface Step {
  readonly input: unknown;
  readonly result: unknown;
}

/** The arguments after a name. The input may be left out if nothing in it is required. */
export type StepArguments<S extends Step, Options> =
  Record<never, never> extends S['input']
    ? [input?: S['input'], options?: Options]
    : [input: S['input'], options?: Options];

/** A name that is not known until the program runs, such as that of one of a resource's `actions`. */
export type UnknownName<Name> = Name & (string extends Name ? unknown : never);

/** The names that a look-up takes. */
export type LookedUp<S extends ResourceShape, Names> = S extends { hasAllNames: true }
  ? Names
  : string;

/** A `Resource` that takes only the names and values that its API has. */
export interface TypedResource<S extends ResourceShape> extends Omit<
  Resource<unknown>,
  'action' | 'link' | 'can' | 'follow' | 'all' | 'submit' | 'items' | 'pages' | 'refresh'
> {
  readonly data: S['data'];
  /** The action with a name. */
  action<Name extends string>(name: UnknownName<Name>): Action | undefined;
  action(name: LookedUp<S, keyof S['actions']>): Action | undefined;
  /** The first link with a rel. */
  link<Name extends string>(rel: UnknownName<Name>): Link | undefined;
  link(
    rel: LookedUp<
      S,
      keyof S['links'] | keyof S['actions'] | 'describedby' | 'profile' | 'index' | 'item'
    >,
  ): Link | undefined;
  /** Whether it is on offer now, and to this caller. */
  can<Name extends string>(name: UnknownName<Name>): boolean;
  can(name: keyof S['links'] | keyof S['actions']): boolean;
  /** The resource under a rel. */
  follow<Name extends string>(
    rel: UnknownName<Name>,
    variables?: object,
    options?: RequestOptions,
  ): Promise<Resource>;
  follow<Rel extends keyof S['links']>(
    rel: Rel,
    ...rest: StepArguments<S['links'][Rel], RequestOptions>
  ): Promise<S['links'][Rel]['result']>;
  /** All resources under a rel. */
  all<Rel extends keyof S['links']>(
    rel: Rel,
    options?: RequestOptions,
  ): AsyncGenerator<S['links'][Rel]['result']>;
  /** Sends an action, and resolves to the resulting resource. */
  submit<Name extends string>(
    name: UnknownName<Name>,
    values?: object,
    options?: SubmitOptions,
  ): Promise<Resource>;
  submit<Name extends keyof S['actions']>(
    name: Name,
    ...rest: StepArguments<S['actions'][Name], SubmitOptions>
  ): Promise<S['actions'][Name]['result']>;
  /** The members of a list, over all its pages. */
  items(options?: RequestOptions): AsyncGenerator<S['item']>;
  /** This page, and each that `next` leads to. */
  pages(options?: RequestOptions): AsyncGenerator<TypedResource<S>>;
  /** Reads it again. */
  refresh(options?: RequestOptions): Promise<TypedResource<S>>;
}

/** A `Client` whose entry URL gives a typed resource. */
export interface TypedClient<Entry> {
  /** Reads the entry URL or, with its type, a bookmarked one. */
  get<T = Entry>(options?: RequestOptions & { url?: string }): Promise<T>;
}
