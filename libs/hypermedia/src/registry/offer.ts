import type { Input } from '../forms/inputs.js';
import { isRepeatable } from '../forms/secrets.js';
import { takesFile, type Field, type Form } from '../model/form.js';
import type { Relation } from '../model/link.js';
import { FORM_TYPE, MULTIPART_TYPE } from '../platform/request-body.js';
import { perObject } from '../support/memo.js';
import { formsByState } from './next-states.js';
import type { BoundParameter, Mounted } from './parameters.js';
import type { PathTemplate } from './path-template.js';
import type { Relations } from './relations.js';
import type { Scope } from './route-roles.js';
import type { TransitionType } from './transitions.js';
import type { UrlBuilder } from './url-builder.js';

/** A transition, ready to be offered in one version of the API. */
export interface Offer extends Mounted {
  readonly scope: Scope;
  readonly url: UrlBuilder;
  /** What the parameters of each of its paths stand for. */
  readonly bound: readonly (readonly BoundParameter[])[];
  /** The same for any path of its route. */
  readonly bind: (path: PathTemplate) => BoundParameter[];
  /** The route parameter that holds each id property. */
  readonly ids: ReadonlyMap<string, string>;
  /** Whether its form has choices to load. */
  readonly loadsChoices: boolean;
  /** Set if it is offered as a link. */
  readonly link: Relation | undefined;
  /** Set if it is offered as an action. `self` and `collection` can be both. */
  readonly form: Form | undefined;
  /** With `nextStates`: the form in each state. */
  readonly formsByState: ReadonlyMap<string, Form> | undefined;
  /** The inputs that start with the resource's current values. */
  readonly prefilled: readonly Input[];
}

/** Decides whether a transition is a link or an action, and describes it. */
export function compileOffer(
  mounted: Mounted & { scope: Scope },
  role: 'self' | 'collection' | undefined,
  route: Pick<Offer, 'url' | 'ids' | 'bound' | 'bind'>,
  relations: Relations,
): Offer {
  const { name, title, method, options, inputs, idInput, nextStates, headers } = mounted.transition;
  const { deprecated, extensions } = options;
  const requiredHeaders = headers.length > 0 ? headers : undefined;
  // A route that lost `self` or `collection` to a subclass's goes by its name.
  const rel = options.rel === 'self' || options.rel === 'collection' ? name : (options.rel ?? name);
  const resend = method === 'PATCH' ? inputs.filter(isResent).map((it) => it.field.name) : [];
  const relation = relations.create(rel, {
    title,
    deprecated,
    requiredHeaders,
    extensions: resend.length > 0 ? { ...extensions, resend } : extensions,
  });

  // A query that is only documented does not make a form of a link, but for a list's search.
  const isBare = !idInput && inputs.every((it) => it.isOnlyDescribed && role !== 'collection');
  const isLink = method === 'GET' && isBare;
  const needsInput = inputs.some(({ field }) => field.required);
  let link = isLink ? relation : undefined;
  if (role === 'self' || (role === 'collection' && !needsInput)) {
    // The title of a GET with inputs, such as “Search”, is its form's.
    const titles = isLink ? { title: options.title, label: title } : {};
    link = relations.create(role, { ...titles, deprecated, requiredHeaders, extensions });
  }

  const isEdit = mounted.scope === 'item' && (method === 'PUT' || method === 'PATCH');
  const prefilled = inputs.filter(
    (it) =>
      isEdit &&
      it.location === 'body' &&
      isRepeatable(it.field) &&
      it !== idInput &&
      it !== nextStates?.input,
  );
  const loads = (it: Input): boolean =>
    it.choicesSource !== undefined || (it.entries?.some(loads) ?? false);
  const form = isLink ? undefined : formOf(mounted.transition, relation);
  return {
    transition: mounted.transition,
    paths: mounted.paths,
    scope: mounted.scope,
    url: route.url,
    ids: route.ids,
    bound: route.bound,
    bind: route.bind,
    loadsChoices: inputs.some(loads),
    link,
    form,
    formsByState: form && nextStates && formsByState(form, nextStates),
    prefilled,
  };
}

/** Whether a PATCH that leaves a field out would be refused, or would reset it to its default. */
function isResent({ field, groups: [outer] }: Input): boolean {
  return (
    field.required || field.default !== undefined || (outer?.required === true && !outer.isWrapper)
  );
}

/** A transition's form. */
export function formOf(transition: TransitionType, relation: Relation): Form {
  const { name, title, description, method, options, inputs, upload, isMultipart } = transition;
  const hasFile = inputs.some(({ field }) => takesFile(field));
  const rawType =
    upload && (upload.accept?.find((it) => !it.includes('*')) ?? 'application/octet-stream');
  const usual = rawType ?? (hasFile || isMultipart ? MULTIPART_TYPE : 'application/json');
  const contentType = method === 'GET' ? FORM_TYPE : (options.contentType ?? usual);

  const inline = (field: Field): Field =>
    field.fields
      ? { ...field, fields: field.fields.map(inline) }
      : field.type === 'file'
        ? { ...field, valueType: 'string', encoding: 'base64' }
        : field;
  const fields = inputs.map(({ field }): Field => {
    if (takesFile(field) && contentType !== MULTIPART_TYPE) return inline(field);
    // A default in a PATCH form would overwrite what the caller meant to leave alone.
    return method === 'PATCH' && field.default !== undefined
      ? { ...field, default: undefined }
      : field;
  });
  const isEditable = upload !== undefined || fields.some((field) => field.type !== 'hidden');
  const type = options.type ?? (isEditable ? 'soft' : 'hard');
  const form = { name, title, description, relation, method, type, contentType, fields, upload };
  return options.requireIfMatch ? { ...form, requiresIfMatch: true } : form;
}

/**
 * The parameters that no reference crosses: those of the global prefix, one that starts the path, and
 * a tenant.
 */
export const sharedParameters = perObject(({ paths }: Offer): ReadonlySet<string> => {
  const shared = paths.flatMap(({ parameters, ownParameters }) => {
    const inPrefix = parameters.length - ownParameters;
    return parameters
      .slice(0, -1)
      .filter((it, i) => i < inPrefix || it.position === '/:' || /^tenant/i.test(it.name));
  });
  return new Set(shared.map((it) => it.name));
});
