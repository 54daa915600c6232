export { Client, parse, type ParseOptions } from './client.js';
export type { Action, Field, Limits, Link, Snapshot } from './document.js';
export { DocumentError, HypermediaError, NotOfferedError, ResponseError } from './errors.js';
export type { Resource, SubmitOptions } from './resource.js';
export type {
  LookedUp,
  ResourceShape,
  Step,
  StepArguments,
  TypedClient,
  TypedResource,
  UnknownName,
} from './typed.js';
export type { ClientOptions, RequestOptions } from './transport.js';
