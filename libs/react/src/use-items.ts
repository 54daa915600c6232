import { useQueries, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import type { Link, Resource, Snapshot } from '../../client/src/index.js';
import { itemRels } from '../../client/src/resource.js';
import { useScope } from './provider.js';
import type { AnyResource, NameIn, ResultOf, ShapeOf } from './types.js';
import { isGone } from './use-resource.js';

/** What `useItems` gives. */
export interface ItemsState<Item> {
  /** The members of the pages that have been read, each once. */
  readonly items: readonly Item[];
  readonly hasNextPage: boolean;
  /** Reads one more page, or tries the last one again if that failed. */
  readonly fetchNextPage: () => void;
  readonly isFetchingNextPage: boolean;
  /** Why a page or a linked member could not be read. */
  readonly error: Error | null;
}

/**
 * The members of a list, or those under one rel of a resource.
 *
 * @example
 * const { items, hasNextPage, fetchNextPage } = useItems(orders);
 */
export function useItems<R extends AnyResource>(
  list: R | undefined,
): ItemsState<ShapeOf<R>['item']>;
/** The resources under a rel, embedded or linked. */
export function useItems<R extends AnyResource, Rel extends string>(
  resource: R | undefined,
  rel: NameIn<R, 'links', Rel>,
): ItemsState<ResultOf<R, 'links', Rel>>;
export function useItems(list: AnyResource | undefined, rel?: string): ItemsState<unknown> {
  const { of } = useScope();
  const queryClient = useQueryClient();
  const first = list?.untyped;
  const [asked, setAsked] = useState({ url: first?.url, pages: 0 });
  const wanted = asked.url === first?.url ? asked.pages : 0;

  // Each page is a query like any other, so a write refreshes it. Its URL is known once the one before it is read.
  const nextOf = (page: Resource | undefined): [string, Link['headers']?] | undefined => {
    const url = rel === undefined ? page?.href('next') : undefined;
    const isNew = url !== first?.url && !queries.some((it) => it.queryKey[2] === url);
    return url !== undefined && isNew ? [url, page?.link('next')?.headers] : undefined;
  };
  const queries: ReturnType<typeof of>[] = [];
  let next = nextOf(first);
  while (next && queries.length < wanted) {
    const query = of(...next);
    const snapshot = queryClient.getQueryData<Snapshot>(query.queryKey);
    queries.push(query);
    next = nextOf(snapshot && query.select(snapshot));
  }
  const more = useQueries({ queries });
  const shown = ({ data, error }: { data?: Resource; error: unknown }): Resource[] =>
    data && !isGone(error) ? [data] : [];
  const pages = [...(first ? [first] : []), ...more.flatMap(shown)];

  // A member may move to the next page between two readings.
  const members = new Map<unknown, Resource | Link>();
  for (const page of pages) {
    for (const name of rel === undefined ? itemRels(page) : [rel]) {
      for (const it of page.embedded[name] ?? [])
        if (!members.has(it.url)) members.set(it.url ?? it, it);
      for (const it of page.links)
        if (it.rel === name && !members.has(it.href)) members.set(it.href, it);
    }
  }
  const links = [...members.values()].filter((it) => 'rel' in it);
  const linked = useQueries({ queries: links.map((it) => of(it.href, it.headers)) });
  const items = [...members.values()].flatMap((it) =>
    'rel' in it ? shown(linked[links.indexOf(it)] ?? { error: null }) : it,
  );

  const last = more.at(-1);
  const isMissing = last !== undefined && last.data === undefined;
  return {
    items,
    hasNextPage: next !== undefined || isMissing,
    fetchNextPage: () => {
      if (isMissing) void last.refetch({ cancelRefetch: false });
      else if (next) setAsked({ url: first?.url, pages: queries.length + 1 });
    },
    isFetchingNextPage: isMissing && last.isFetching,
    error: [...more, ...linked].find((it) => it.error)?.error ?? null,
  };
}
