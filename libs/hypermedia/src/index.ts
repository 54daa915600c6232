export { HypermediaModule, type HypermediaAsyncOptions } from './hypermedia.module.js';
export type { HypermediaOptions, TranslationContext } from './http/options.js';
export { renderError } from './http/error-response.js';
export { Links } from './http/links.js';

export type { Upload } from './input/files.js';

export { Depth } from './decorators/depth.decorator.js';
export {
  Field,
  type Choices,
  type ChoicesProvider,
  type FieldOptions,
} from './decorators/field.decorator.js';
export type { LinkInput, LinksInput } from './decorators/link-input.js';
export { Current, Loader } from './decorators/loader.decorator.js';
export { Page } from './decorators/page.js';
export { Embed, LinkTo, type RelationOptions } from './decorators/relation.decorators.js';
export { represent } from './decorators/represent.js';
export { Resource, type ResourceOptions } from './decorators/resource.decorator.js';
export {
  Transition,
  type TransitionContext,
  type TransitionOptions,
} from './decorators/transition.decorator.js';

export { hal } from './formats/hal.js';
export { halForms } from './formats/hal-forms.js';
export { han } from './formats/han.js';
export { siren } from './formats/siren.js';

export type { Action, Choice, Field as FormField, FieldType, Form } from './model/form.js';
export type { Failure, Problem, Violation } from './model/failure.js';
export type { ErrorBody, Format, FormatOptions } from './model/format.js';
export type { Json, JsonObject } from './model/json.js';
export type { Link, Relation } from './model/link.js';
export type {
  CollectionNode,
  Embedding,
  Representation,
  ResourceNode,
} from './model/representation.js';
