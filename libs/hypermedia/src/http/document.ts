import { hrefOf } from '../formats/model-helpers.js';
import type { Format } from '../model/format.js';
import type { Representation } from '../model/representation.js';
import { modifiersForm } from '../representation/carry.js';
import { withLinkedChoices } from '../representation/linked-choices.js';
import type { Content } from '../representation/representation.js';
import { withOnlyFields } from '../representation/sparse-fields.js';
import { envelopeOf } from './envelope.js';
import { setFormatHeaders } from './headers.js';
import type { Rendering } from './rendering.js';

type Written = Omit<Content, 'depth'>;

/** Content, and what a format needs beside it. */
export function representationOf(
  rendering: Rendering,
  { root, meta, state, params }: Written,
): Representation {
  return Object.assign(envelopeOf(rendering, params), { root, meta, state });
}

/** The text of a response. Sparse fields, carried keys, linked choices and translation each make a copy first. */
export function writeDocument(format: Format, rendering: Rendering, content: Written): string {
  const { app, fields, carry, translation } = rendering;
  const most = format.isForBrowsers ? undefined : app.settings.maxInlineChoices;
  let { root } = content;
  if (fields) root = withOnlyFields(root, fields);
  if (carry) root = carry.root(withModifiers(root, rendering));
  if (most !== undefined) root = withLinkedChoices(root, most, format.name);
  const representation = representationOf(
    rendering,
    root === content.root ? content : { ...content, root },
  );
  return format.write(translation?.translator.representation(representation) ?? representation);
}

/** Sets the headers that a format adds to a document, and returns the content type. */
export function setDocumentHeaders(format: Format, rendering: Rendering, isList = false): string {
  if (!format.headers && !format.description) return rendering.mediaType;
  const envelope = { isList, ...envelopeOf(rendering, () => ({})) };
  return setFormatHeaders(rendering, envelope, rendering.mediaType);
}

/** The modifiers are advertised where a client starts: at the entry point or, if there is none, at each URL. */
function withModifiers(root: Content['root'], rendering: Rendering): Content['root'] {
  const { app, transition, base, registry, carried } = rendering;
  const isStart =
    app.settings.entryPoint === undefined ||
    transition.route.controller === app.ownRoutes.controller;
  const self = isStart && transition.method === 'GET' ? hrefOf(root, 'self') : undefined;
  const keys = app.settings.carriedKeys;
  const form = self && modifiersForm(self, carried?.values, { base, registry, keys });
  return form && !root.actions.some((it) => it.form.name === form.form.name)
    ? { ...root, actions: [...root.actions, form] }
    : root;
}
