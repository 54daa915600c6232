import type {
  Client,
  Resource,
  ResourceShape,
  TypedClient,
  TypedResource,
} from '../../client/src/index.js';

/** A `Client`, or what the generated `connect` gives. */
export type AnyClient = Client | TypedClient<unknown>;

/** A `Resource`, or one of a generated type. */
export interface AnyResource {
  readonly untyped: Resource;
}

interface UntypedStep {
  readonly input: object;
  readonly result: Resource;
}

interface UntypedShape extends ResourceShape {
  readonly links: Record<string, UntypedStep>;
  readonly actions: Record<string, UntypedStep>;
  readonly item: Resource;
}

/** What is known of a resource's names, inputs and results. */
export type ShapeOf<R> =
  R extends Resource<unknown> ? UntypedShape : R extends TypedResource<infer S> ? S : UntypedShape;

type Kind = 'links' | 'actions';

/** One of a resource's names, or a `string`, as in a loop over its actions. */
export type NameIn<R, K extends Kind, Name> = Name &
  (string extends Name ? unknown : keyof ShapeOf<R>[K]);

/** The link or action of a name. */
export type StepOf<R, K extends Kind, Name> = string extends Name
  ? UntypedStep
  : ShapeOf<R>[K][Name & keyof ShapeOf<R>[K]];

/** What a link or action takes. */
export type InputOf<R, K extends Kind, Name> =
  StepOf<R, K, Name> extends { input: infer Input } ? Input : never;

/** Where a link or action leads. */
export type ResultOf<R, K extends Kind, Name> =
  StepOf<R, K, Name> extends { result: infer Result } ? Result : never;
