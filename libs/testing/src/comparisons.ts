import { isDeepStrictEqual } from 'node:util';
import type { Resource } from '../../client/src/index.js';
import { bag } from '../../client/src/reading.js';

/** A resource and all that it embeds, each with the rels that lead to it. */
export function* withEmbedded(
  resource: Resource,
  rels: string[] = [],
): Generator<[Resource, string[]]> {
  yield [resource, rels];
  for (const [rel, members = []] of Object.entries(resource.embedded)) {
    for (const member of members) yield* withEmbedded(member, [...rels, rel]);
  }
}

/** The data, with the custom data that HAN keeps apart and the others do not. */
const dataOf = ({ data, extensions }: Resource): Record<string, unknown> => ({
  ...bag(extensions.custom),
  ...data,
});

/** Every URL that a resource offers. Plain HAL cannot say which are actions, so that is not compared. */
function urlsOf({ links, actions, embedded }: Resource): Set<string> {
  const members = Object.values(embedded).flatMap((it) => it ?? []);
  const urls = [...links.filter((it) => !it.templated), ...actions].map((it) => it.href);
  return new Set([...urls, ...members.flatMap((it) => it.url ?? [])]);
}

/** The first way in which two formats tell a different story, if they do. */
export function disagreement(
  [nameA, a]: [string, Resource],
  [nameB, b]: [string, Resource],
): string | undefined {
  const [dataA, dataB] = [dataOf(a), dataOf(b)];
  // HAL has to rename some keys that start with an underscore.
  const key = Object.keys({ ...dataA, ...dataB }).find(
    (it) => !it.startsWith('_') && !isDeepStrictEqual(dataA[it], dataB[it]),
  );
  if (key !== undefined)
    return `'${key}' is ${shown(dataA[key])} in ${nameA}, and ${shown(dataB[key])} in ${nameB}`;

  const [urlsA, urlsB] = [urlsOf(a), urlsOf(b)];
  const odd = [...urlsA, ...urlsB].find((it) => urlsA.has(it) !== urlsB.has(it));
  if (odd !== undefined)
    return `${odd} is offered in ${urlsA.has(odd) ? `${nameA}, and not in ${nameB}` : `${nameB}, and not in ${nameA}`}`;

  // Under a size budget, one format may embed what another links.
  const inB = new Map(
    Object.values(b.embedded).flatMap((members = []) => members.map((it) => [it.url, it])),
  );
  for (const member of Object.values(a.embedded).flatMap((it) => it ?? [])) {
    const twin = member.url === undefined ? undefined : inB.get(member.url);
    const found = twin && disagreement([nameA, member], [nameB, twin]);
    if (found) return `in ${member.url}, ${found}`;
  }
  return undefined;
}

const shown = (value: unknown): string => JSON.stringify(value)?.slice(0, 80) ?? 'missing';

/** How the resource at a `self` link differs from the one that had that link, if it is another. */
export function otherness(claimant: Resource, found: Resource): string | undefined {
  if (found.url !== undefined && found.url !== claimant.url)
    return `a resource whose self is ${found.url}`;
  const key = ['id', '_id', 'uuid'].find((it) => it in claimant.data && it in found.data);
  if (
    key === undefined ||
    JSON.stringify(claimant.data[key]).replaceAll('"', '') ===
      JSON.stringify(found.data[key]).replaceAll('"', '')
  )
    return undefined;
  return `the resource with the ${key} ${shown(found.data[key])}, not ${shown(claimant.data[key])}`;
}
