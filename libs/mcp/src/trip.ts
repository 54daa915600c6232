import { discard } from '../../client/src/discard.js';
import { Client, parse } from '../../client/src/index.js';
import { parseJson } from '../../client/src/reading.js';
import { MEDIA_TYPES } from '../../client/src/transport.js';
import type { Allowance } from './allowance.js';
import type { Api } from './api.js';
import { Refusal } from './refusal.js';

/** Siren says most: it has types, titles and limits. */
const ACCEPT = ['siren', 'hal-forms', 'han', 'hal']
  .map((it, i) => `${MEDIA_TYPES[it]};q=${(10 - i) / 10}`)
  .join(', ');

const MAX_BODY = 32 * 2 ** 20;

/** The requests of one call of a tool. Each is checked before it is made, also after a redirect. */
export class Trip {
  readonly client: Client;
  /** The status of the write, once that has succeeded. */
  written: number | undefined;
  /** Whether the write has gone out, whatever became of it. */
  isSent = false;
  #write: { method: string; path: string } | undefined;

  constructor(
    url: string,
    private readonly api: Api,
    private readonly allowance: Allowance,
  ) {
    const send: typeof fetch = (to, init = {}) => this.#fetch(new URL(to), init);
    this.client = new Client(url, { accept: ACCEPT, fetch: send });
  }

  /** Lets one request through that is no GET. */
  permit(method: string, href: string): void {
    this.#write = { method, path: new URL(href).pathname };
  }

  async #fetch(url: URL, init: RequestInit): Promise<Response> {
    const { method = 'GET' } = init;
    const isWrite = method !== 'GET';
    const isPermitted =
      !isWrite ||
      (!this.isSent && method === this.#write?.method && url.pathname === this.#write.path);
    if (!isPermitted || !this.allowance.ownersAt(method, url.href))
      throw new Refusal(
        403,
        `${url.href} is no part of this API that can be ${isWrite ? 'written' : 'read'} here.`,
      );
    this.isSent ||= isWrite;
    const response = await this.api.fetch(url.href, { ...init, redirect: 'manual' });
    const { ok, status, headers } = response;
    if (isWrite && (ok || [301, 302, 303].includes(status))) this.written = status;

    const mediaType = headers.get('Content-Type')?.split(';')[0] ?? '';
    const text = /json$/i.test(mediaType) ? await textOf(response) : (await discard(response), '');
    const isLedOn = !ok || status === 204 || status === 205 || (isWrite && headers.has('Location'));
    if (isLedOn || isDocument(text, mediaType))
      return new Response(text || null, { status, headers });
    // What is no hypermedia may not be a transition's answer, so only its type is told.
    const about = { mediaType, note: 'The answer is no document of the API, and cannot be shown.' };
    return Response.json({ class: ['file'], properties: about }, { status });
  }
}

function isDocument(text: string, type: string): boolean {
  try {
    const body = parseJson(text) as object;
    const isOwnType = Object.values(MEDIA_TYPES).includes(type);
    return (
      (isOwnType || 'han_version' in body || '_links' in body) && Boolean(parse(body, { type }))
    );
  } catch {
    return false;
  }
}

async function textOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_BODY)
      throw new Refusal(
        502,
        `The answer is larger than ${MAX_BODY} bytes. Ask for less, with a query.`,
      );
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
