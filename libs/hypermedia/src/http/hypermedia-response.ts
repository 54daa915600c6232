import { NotFoundException } from '@nestjs/common';
import { listWriterOf } from '../formats/list-writer.js';
import { hrefOf, isCollection } from '../formats/model-helpers.js';
import type { Format } from '../model/format.js';
import { payload, setHeader } from '../platform/http.js';
import { asPlatformWouldSend } from '../platform/plain-json.js';
import { writeWithin } from '../representation/budget.js';
import { choicesIn } from '../representation/linked-choices.js';
import { BATCH, buildContent, type Content } from '../representation/representation.js';
import type { Outcome } from '../result/location.js';
import { readResult, type Result } from '../result/result.js';
import { after } from '../support/awaitable.js';
import { representationOf, setDocumentHeaders, writeDocument } from './document.js';
import { setLanguage } from './headers.js';
import { ListBytes } from './list-bytes.js';
import type { View } from './query-keys.js';
import type { Rendering } from './rendering.js';
import { conclude, setCaching, withCarried } from './result-headers.js';

/** The one error of rendering that is the caller's. */
export class NoSuchChoices extends NotFoundException {}

/** Writes a result in a format. Its data is what the platform would send as plain JSON. */
export function hypermediaResponse(
  format: Format,
  rendering: Rendering,
  { depth, choices }: View,
  outcome: Outcome,
): unknown {
  const { returned, hasHandlerRun } = outcome;
  return after(asPlatformWouldSend(outcome.sent, rendering.platform, rendering), (sent) => {
    const result = readResult({ returned, sent, hasHandlerRun }, rendering);
    const carrying = withCarried(rendering, result);
    return choices === undefined
      ? sendResult(format, carrying, result, depth)
      : sendChoices(format, carrying, buildContent(result, carrying, { depth }), choices);
  });
}

function sendResult(format: Format, rendering: Rendering, result: Result, depth: number): unknown {
  const { app, response, pending, transition } = rendering;
  const { maxBytes } = app.settings;
  const write = (content: Content): string => writeDocument(format, rendering, content);
  const finish = (text: string | Buffer): unknown => {
    // Also on a 304, whose headers replace those that a cache holds.
    const type = setDocumentHeaders(format, rendering, result.kind === 'list');
    const isUnchanged = conclude(rendering, result, () => text);
    rendering.caller.forgetProbes();
    rendering.platform?.finish?.();
    return isUnchanged ? undefined : payload(response, type, text);
  };
  const isRedirected = format.isForBrowsers === true && transition.method !== 'GET';
  if (maxBytes !== undefined && !isRedirected)
    return writeWithin({ depth, maxBytes }, result, rendering, write).then(finish);

  const bytes = listBytesFor(format, rendering, result);
  const content = buildContent(result, rendering, { depth }, bytes?.add);
  const { root } = content;
  return pending.finish(() => {
    if (bytes && isCollection(root))
      return finish(bytes.finish(root, representationOf(rendering, content)));
    return isRedirected && seeOther(rendering, content) ? undefined : finish(write(content));
  });
}

/** The fast path for a long list, if the format has one and nothing has to see the whole model. */
function listBytesFor(
  format: Format,
  { app, carry, fields, mediaType }: Rendering,
  result: Result,
): ListBytes | undefined {
  if (result.kind !== 'list' || result.length <= BATCH) return undefined;
  const { translate, maxInlineChoices, readsXml } = app.settings;
  const isChanged = translate ?? maxInlineChoices ?? carry ?? fields;
  const writer = isChanged === undefined ? listWriterOf(format) : undefined;
  return writer && new ListBytes(writer, { mediaType, readsXml }, result.length);
}

/** Answers with the choices of one field of the resource's forms. */
function sendChoices(
  format: Format,
  rendering: Rendering,
  { root }: Content,
  name: string,
): unknown {
  return rendering.pending.finish(() => {
    const found = choicesIn(root, name);
    if (!found) throw new NoSuchChoices('No form that is offered here has such choices.');
    const choices = rendering.translation?.translator.choices(found) ?? found;
    const { mediaType, text } = format.writeChoices?.(choices) ?? {
      mediaType: 'application/json',
      text: JSON.stringify(choices.map(({ value, title }) => ({ value, prompt: title }))),
    };
    setCaching(rendering);
    setLanguage(rendering);
    rendering.platform?.finish?.();
    return payload(rendering.response, mediaType, text);
  });
}

/** Sends a browser on to the result of a write, so that a reload does not repeat it. */
function seeOther({ response, carry }: Rendering, { root }: Content): boolean {
  const href =
    hrefOf(root, 'self') ??
    (Object.keys('data' in root ? root.data : {}).some((key) => root.kind.ids.includes(key))
      ? hrefOf(root, 'collection')
      : undefined);
  if (href === undefined) return false;
  response.statusCode = 303;
  setHeader(response, 'Location', carry?.url(href) ?? href);
  return true;
}
