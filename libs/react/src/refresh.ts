import type { QueryClient } from '@tanstack/react-query';
import type { Document } from '../../client/src/document.js';
import type { Resource, Snapshot } from '../../client/src/index.js';
import type { Scope } from './provider.js';

const pathOf = (url: string): string => url.split(/[?#{]/, 1)[0] ?? url;

/** Only the server knows which lists a resource has entered or left. An empty list in HAL has nothing at all. */
function isList({ classes, links, embedded, data }: Document): boolean {
  return (
    classes.includes('collection') ||
    links.some((it) => it.rel === 'item' || it.rel === 'first') ||
    embedded.some((it) => it.rels.includes('item')) ||
    Object.keys(data).length === 0
  );
}

/** Whether a document is one of some resources, embeds one, or links to one. */
function mentions({ links, embedded }: Document, paths: ReadonlySet<string>): boolean {
  return (
    links.some((it) => paths.has(pathOf(it.href))) ||
    embedded.some((it) => mentions(it.document, paths))
  );
}

const documentOf = (snapshot: Snapshot): Document => snapshot.document as Document;

/** Puts an answer in the cache, over any reading that began before it. */
export async function store(
  queryClient: QueryClient,
  { of }: Scope,
  answer: Resource,
): Promise<void> {
  if (answer.url === undefined) return;
  const { queryKey } = of(answer.url);
  await queryClient.cancelQueries({ queryKey });
  queryClient.setQueryData(queryKey, answer.snapshot());
}

/**
 * Reads again what a change to a resource may have touched: the lists, what holds it or links to it, and what
 * it links to, such as its parent. What is not on screen is only marked as stale.
 *
 * @param answer What the server has just said, which needs no second reading.
 */
export async function refresh(
  queryClient: QueryClient,
  { scope }: Scope,
  resource: Resource,
  answer?: Resource,
): Promise<void> {
  const changed = answer ? [resource, answer] : [resource];
  const own = new Set(changed.flatMap((it) => it.url ?? it.snapshot().url ?? []).map(pathOf));
  const near = new Set(
    changed
      .flatMap((it) => [
        ...it.links,
        ...Object.values(it.embedded)
          .flat()
          .flatMap((member) => member?.link('self') ?? []),
      ])
      .map((it) => pathOf(it.href)),
  );
  const touched = queryClient.getQueryCache().findAll({
    queryKey: ['hypermedia', scope],
    predicate({ queryKey: [, , url, part], state: { data, fetchStatus } }) {
      if (url === answer?.url) return false;
      // A first reading that is under way may have begun before the change.
      if (data === undefined || part !== undefined)
        return part !== undefined || fetchStatus === 'fetching';
      const [path, document] = [pathOf(String(url)), documentOf(data as Snapshot)];
      return own.has(path) || near.has(path) || isList(document) || mentions(document, own);
    },
  });
  const filters = { predicate: (it: (typeof touched)[number]) => touched.includes(it) };
  await queryClient.cancelQueries(filters);
  await queryClient.invalidateQueries(filters);
}
