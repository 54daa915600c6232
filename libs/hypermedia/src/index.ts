export { HypermediaModule, type HypermediaAsyncOptions } from './hypermedia.module.js';
export type { HypermediaOptions, TranslationContext } from './boot/options.js';
export { renderError } from './http/error-response.js';
export { explain } from './boot/explain.js';
export { stateDiagram } from './boot/inspect.js';
export { Links } from './links.js';

export type { Upload } from './input/files.js';

export { Carried, type CarriedKey } from './decorators/carried.decorator.js';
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
export {
  Embed,
  LinkTo,
  type ExternalTarget,
  type RelationOptions,
} from './decorators/relation.decorators.js';
export { represent } from './decorators/represent.js';
export type { ListPaths, PageKeys } from './decorators/result-options.js';
export { Resource, type ResourceOptions } from './decorators/resource.decorator.js';
export {
  Transition,
  type InputType,
  type TransitionContext,
  type TransitionOptions,
} from './decorators/transition.decorator.js';

export { allFormats } from './all-formats.js';
export { atom } from './formats/atom/atom.js';
export { collectionJson } from './formats/collection-json.js';
export { hal } from './formats/hal/hal.js';
export { halForms } from './formats/hal/hal-forms.js';
export { halXml } from './formats/hal/hal-xml.js';
export { han } from './formats/han/han.js';
export { hydra } from './formats/hydra/hydra.js';
export { ion } from './formats/ion.js';
export { jsonApi } from './formats/json-api/json-api.js';
export { siren } from './formats/siren.js';
export { html } from './html/html.js';

export type { Action, Choice, Field as FormField, FieldType, Form } from './model/form.js';
export type { ApiDescription } from './model/description.js';
export type { Failure, Problem, Violation } from './model/failure.js';
export type { Body as FormatBody, Format, FormatOptions } from './model/format.js';
export type { Json, JsonObject } from './model/json.js';
export type { AtomOptions, Link, LinkTemplate, Relation, ResourceKind } from './model/link.js';
export type {
  CollectionNode,
  Embedding,
  Representation,
  ResourceNode,
} from './model/representation.js';
export type { XmlElement } from './model/xml.js';
export { InputError, type Submission, type Target } from './model/submission.js';
