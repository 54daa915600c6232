import { discard } from '../../client/src/discard.js';
import { parse, type Resource } from '../../client/src/index.js';
import { parseJson } from '../../client/src/reading.js';
import { isBag } from '../../client/src/reading.js';
import { MEDIA_TYPES } from '../../client/src/transport.js';
import { malformations } from './malformations.js';

/** What a URL answered when asked for one format. */
export interface Answer {
  /** 0 if there was no answer. */
  readonly status: number;
  /** After redirects. */
  readonly url: string;
  /** Set if the answer is a readable document in that format. */
  readonly resource?: Resource;
  /** Why there was no answer, or what is wrong with the document. */
  readonly faults: readonly string[];
}

const MAX_REDIRECTS = 5;
const MAX_BYTES = 32 * 2 ** 20;
const REQUEST_TIMEOUT = 15_000;

/** Sends the crawler's requests: GET alone, and to one origin alone. */
export class Fetcher {
  constructor(
    private readonly origin: string,
    private readonly headers: Record<string, string>,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether a URL is on the origin. */
  isHome(url: string): boolean {
    return URL.canParse(url) && new URL(url).origin === this.origin;
  }

  /** Fetches a URL in a format, by its name or media type. `needed` are the headers that its link named. */
  async get(
    url: string,
    format: string,
    needed: Readonly<Record<string, string>>,
  ): Promise<Answer> {
    const type = MEDIA_TYPES[format] ?? format;
    const headers = new Headers(this.headers);
    // Under media-type versioning, the version is a parameter of the `Accept` that the link named.
    const version = /;.*/.exec(needed.Accept ?? headers.get('Accept') ?? '')?.[0] ?? '';
    for (const [name, value] of Object.entries(needed)) headers.set(name, value);
    headers.set('Accept', `${type}${version}, */*;q=0.1`);

    const timeout = new AbortController();
    const timer = setTimeout(
      () => timeout.abort(new Error(`no answer in ${REQUEST_TIMEOUT / 1000} seconds`)),
      REQUEST_TIMEOUT,
    );
    try {
      const signal = AbortSignal.any([this.signal, timeout.signal]);
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        const response = await fetch(url, { headers, redirect: 'manual', signal });
        const location =
          response.status >= 300 && response.status < 400 && response.headers.get('Location');
        if (!location) return await read(response, url, type);
        await discard(response);
        const next = new URL(location, url).href;
        if (!this.isHome(next)) return { status: response.status, url, faults: [] };
        url = next;
      }
      return { status: 0, url, faults: [`more than ${MAX_REDIRECTS} redirects`] };
    } catch (error) {
      const { message, cause } = error as { message?: string; cause?: { message?: string } };
      return { status: 0, url, faults: [cause?.message || String(message)] };
    } finally {
      clearTimeout(timer);
    }
  }
}

async function read(response: Response, url: string, wanted: string): Promise<Answer> {
  const { status, body } = response;
  const type = response.headers.get('Content-Type')?.split(';')[0]?.trim().toLowerCase() ?? '';
  const isWanted = type === wanted.toLowerCase();
  // HAN has no media type of its own, so any JSON might be it.
  if (
    !response.ok ||
    !body ||
    !(isWanted || (wanted === MEDIA_TYPES.han && type.endsWith('json')))
  ) {
    await discard(response);
    return { status, url, faults: [] };
  }

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_BYTES)
      return { status, url, faults: [`it is larger than ${MAX_BYTES} bytes`] };
    chunks.push(chunk);
  }
  const document = parseJson(Buffer.concat(chunks).toString());
  if (!isBag(document)) return { status, url, faults: isWanted ? ['it is not a JSON object'] : [] };
  const isHan = 'han_version' in document || type === MEDIA_TYPES.han;
  if (!isWanted && !isHan) return { status, url, faults: [] };
  try {
    const resource = parse(document, { url, type });
    const isSiren = type.includes('siren') || Array.isArray(document.links);
    return {
      status,
      url,
      resource,
      faults: malformations(
        isHan ? 'han' : isSiren && !type.includes('hal') ? 'siren' : 'hal',
        document,
      ),
    };
  } catch (error) {
    return { status, url, faults: [(error as Error).message] };
  }
}
