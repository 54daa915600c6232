import { BadRequestException } from '@nestjs/common';
import type { Endpoint } from '../boot/endpoint.js';
import type { Settings } from '../boot/options.js';
import { setQuery, type HttpRequest } from '../platform/http.js';

/** Each is looked up for each property of each member. */
const MAX_FIELDS = 200;

/** What the library's own query keys ask for. */
export interface View {
  /** How many levels to embed. */
  readonly depth: number;
  /** The field whose choices are asked for in place of the resource. */
  readonly choices?: string;
}

/** The properties that `?fields=` asks for, unless the route has that key for its own. */
export function sparseFieldsOf(query: string, { added }: Endpoint): string[] | undefined {
  if (query === '' || !added.includes('fields')) return undefined;
  const asked = new URLSearchParams(query)
    .getAll('fields')
    .flatMap((it) => it.split(',', MAX_FIELDS))
    .map((it) => it.trim())
    .filter(Boolean);
  return asked.length > 0 ? asked.slice(0, MAX_FIELDS) : undefined;
}

/** Reads the library's query keys, and keeps them from the app's validation. */
export function takeQueryKeys(
  request: HttpRequest,
  { reserved, takesDepth }: Endpoint,
  limits: Settings['depth'],
  isEmbedding: boolean,
): View {
  const { query = {} } = request;
  if (!reserved.some((key) => Object.hasOwn(query, key))) return { depth: limits.default };
  const kept = Object.entries(query).filter(([key]) => !reserved.includes(key));
  setQuery(request, Object.fromEntries(kept));

  const [depth = '', choices] = ['depth', 'choices'].map((it) =>
    reserved.includes(it) ? query[it] : undefined,
  );
  const isCount = typeof depth === 'string' && /^\d+$/.test(depth);
  if (!isCount && depth !== '' && (isEmbedding || takesDepth)) {
    throw new BadRequestException([
      { field: 'depth', message: 'depth must be a whole number, 0 or more' },
    ]);
  }
  return {
    depth: isCount ? Math.min(Number(depth), limits.max) : limits.default,
    choices: choices === undefined || typeof choices === 'string' ? choices : '',
  };
}
