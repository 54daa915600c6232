export { ActionForm, type ActionFormProps } from './action-form.js';
export { ActionForms, type ActionFormsProps } from './action-forms.js';
export type { ControlProps } from './control.js';
export { HypermediaProvider, type HypermediaProviderProps } from './provider.js';
export {
  resourceQuery,
  type QueryKey,
  type ResourceQuery,
  type ResourceQueryOptions,
} from './query.js';
export type { FormTexts } from './texts.js';
export type { AnyClient, AnyResource } from './types.js';
export { useAction, type ActionState } from './use-action.js';
export { useItems, type ItemsState } from './use-items.js';
export { useFollow, useResource, type ReadOptions } from './use-resource.js';
