import type { Document } from './document.js';
import type { Encoded } from './encode.js';
import { DocumentError, HypermediaError } from './errors.js';
import { readDocument, readError } from './read.js';
import { parseJson, resolve } from './reading.js';
import { withoutIfMatch, type RequestOptions, type Transport } from './transport.js';

/** Where a document came from. */
export interface Origin {
  /** `undefined` for a document that was parsed without a client. */
  readonly transport: Transport | undefined;
  readonly url: string | undefined;
  /** Only the root of a response has them. */
  readonly status?: number;
  readonly etag?: string;
}

const EMPTY: Document = {
  data: {},
  classes: [],
  links: [],
  actions: [],
  embedded: [],
  extensions: {},
};

/** Sends a request, and throws its error. */
export async function send(
  transport: Transport | undefined,
  ...args: Parameters<Transport['send']>
): Promise<{ response: Response; url: string; source: string }> {
  if (!transport)
    throw new HypermediaError('This document has no client. Read it with `client.parse`.');
  const [response, url] = await transport.send(...args);
  const source = await response.text();
  if (!response.ok) throw readError(response.status, source);
  return { response, url, source };
}

/** Sends a request and reads the answer. One with no document but a `Location` leads there. */
export async function request(
  transport: Transport | undefined,
  method: string,
  encoded: Encoded,
  advertised: Record<string, string>,
  options: RequestOptions,
): Promise<[Document, Origin]> {
  const { response, url, source } = await send(transport, method, encoded, advertised, options);
  const { status, headers } = response;
  const location = method === 'GET' ? null : headers.get('Location');
  try {
    const document =
      source === '' && !location
        ? EMPTY
        : readDocument(parseJson(source), url, headers.get('Content-Type') ?? '');
    return [document, { transport, url, status, etag: headers.get('ETag') ?? undefined }];
  } catch (error) {
    if (!location || !(error instanceof DocumentError)) throw error;
    return request(
      transport,
      'GET',
      { url: resolve(location, url) },
      withoutIfMatch(advertised),
      options,
    );
  }
}
