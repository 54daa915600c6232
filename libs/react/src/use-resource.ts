import {
  skipToken,
  useQuery,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useMemo } from 'react';
import type { Bag } from '../../client/src/document.js';
import { withQuery } from '../../client/src/encode.js';
import { ResponseError, type Resource, type Snapshot } from '../../client/src/index.js';
import { useScope } from './provider.js';
import type { QueryKey } from './query.js';
import type { AnyResource, InputOf, NameIn, ResultOf } from './types.js';

/** The options of TanStack Query that a read takes. */
export type ReadOptions = Pick<
  UseQueryOptions<Snapshot, Error, Resource, QueryKey>,
  | 'enabled'
  | 'staleTime'
  | 'gcTime'
  | 'refetchInterval'
  | 'refetchOnWindowFocus'
  | 'retry'
  | 'throwOnError'
  | 'placeholderData'
>;

/** Whether the server says that the caller may no longer see a resource, or that there is none. */
export const isGone = (error: unknown): boolean =>
  error instanceof ResponseError && [401, 403, 404, 410].includes(error.status);

function useRead<R>(
  url: string | null | undefined,
  headers: Record<string, string> | undefined,
  options: ReadOptions,
): UseQueryResult<R> {
  const { scope, of } = useScope();
  const idle = { queryKey: ['hypermedia', scope, ''], queryFn: skipToken } as const;
  const query = useQuery({
    ...of(url ?? undefined, headers),
    ...options,
    ...(url === null && idle),
  });
  // TanStack Query keeps the last data beside an error.
  return (isGone(query.error) ? { ...query, data: undefined } : query) as UseQueryResult<R>;
}

/**
 * Reads a URL. Without one it reads the entry point, and with `null` it waits.
 *
 * @example
 * const { data: order } = useResource<Order>(url);
 */
export function useResource<R extends AnyResource = Resource>(
  url?: string | null,
  options: ReadOptions = {},
): UseQueryResult<R> {
  return useRead<R>(url, undefined, options);
}

/**
 * Reads what a rel leads to, with no request if that is embedded. It waits while the resource is `undefined` or does not offer the rel.
 *
 * @example
 * const { data: orders } = useFollow(shop, 'orders', { status });
 */
export function useFollow<R extends AnyResource, Rel extends string>(
  resource: R | undefined,
  rel: NameIn<R, 'links', Rel>,
  variables?: InputOf<R, 'links', Rel>,
  options: ReadOptions = {},
): UseQueryResult<ResultOf<R, 'links', Rel>> {
  const from = resource?.untyped;
  const given = Object.entries(variables ?? {}).filter(([, it]) => it !== undefined);
  const values = given.length > 0 ? Object.fromEntries(given) : undefined;
  const member = values ? undefined : from?.embedded[rel]?.[0];
  const embedded = useMemo(() => member?.snapshot(), [member]);
  const url = member ? undefined : from && urlOf(from, rel, values);
  const { headers } = from?.link(rel) ?? from?.action(rel) ?? {};
  // Nothing stands in for what is not offered, whatever the app's default is.
  return useRead(
    url ?? null,
    headers,
    url === undefined ? { ...options, placeholderData: embedded } : options,
  );
}

/** A plain link to a list takes the list's own search values, which the client would leave out. */
function urlOf(from: Resource, rel: string, values: Bag | undefined): string | undefined {
  const href = from.href(rel, values);
  const takesValues = from.link(rel)?.templated === true || from.action(rel)?.method === 'GET';
  return href !== undefined && values && !takesValues ? withQuery(href, values) : href;
}
