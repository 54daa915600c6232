import type { Client, Resource, Snapshot } from '../../client/src/index.js';
import type { AnyClient } from './types.js';

/** Whose data it is, and its absolute URL. */
export type QueryKey = readonly ['hypermedia', scope: string, url: string];

/** What `resourceQuery` takes. */
export interface ResourceQueryOptions {
  /** Default: the entry point. */
  url?: string;
  /** The provider's `user`, if it has one. */
  user?: string | number | null;
  /** Further headers for the request. */
  headers?: Record<string, string>;
}

/** Options for TanStack Query. The cache holds plain JSON, so it can be dehydrated. */
export interface ResourceQuery<R> {
  readonly queryKey: QueryKey;
  readonly queryFn: (context: { signal: AbortSignal }) => Promise<Snapshot>;
  readonly select: (snapshot: Snapshot) => R;
}

interface Own {
  /** Random, as a stored cache outlives the page that counted. */
  readonly id: string;
  /** One function, or TanStack Query would make a new resource in each render. */
  readonly select: (snapshot: Snapshot) => Resource;
}

const known = new WeakMap<AnyClient, Own>();

function ownOf(client: AnyClient): Own {
  const own = known.get(client) ?? {
    id: crypto.getRandomValues(new Uint32Array(3)).join('-'),
    select: (snapshot) => (client as Client).restore(snapshot),
  };
  known.set(client, own);
  return own;
}

/** What keeps one user's queries from another's: the user's name, or else the client that holds the credentials. */
export function scopeOf(client: AnyClient, user: ResourceQueryOptions['user']): string {
  return user === undefined ? `client ${ownOf(client).id}` : `user ${JSON.stringify(user)}`;
}

/**
 * The query that the hooks use for a URL.
 *
 * @example
 * await queryClient.prefetchQuery(resourceQuery(client, { url, user }));
 */
export function resourceQuery<R = Resource>(
  client: AnyClient,
  { url = '', user, headers }: ResourceQueryOptions = {},
): ResourceQuery<R> {
  const own = client as Client;
  // What is no URL fails in the query, where a component can show it, and not in the render.
  const href = URL.canParse(url, own.url) ? new URL(url, own.url).href : url;
  return {
    queryKey: ['hypermedia', scopeOf(client, user), href],
    queryFn: async ({ signal }) => (await own.get({ url: href, signal, headers })).snapshot(),
    select: ownOf(client).select as (snapshot: Snapshot) => R,
  };
}
