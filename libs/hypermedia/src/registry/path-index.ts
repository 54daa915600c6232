import { pathPattern, type PathTemplate } from './path-template.js';

interface Entry<T> {
  readonly template: PathTemplate;
  readonly value: T;
  readonly order: number;
}

/** The paths that share their first segments. */
class Branch<T> {
  readonly bySegment = new Map<string, Branch<T>>();
  readonly ending: Entry<T>[] = [];
  /** Those that go on with a wildcard. */
  readonly open: Entry<T>[] = [];
}

/** No request's path holds these, as it is cut at the first `?`. */
const [ANY, REST] = ['?', '??'];

const segmentsOf = (path: string): string[] => path.toLowerCase().replace(/\/$/, '').split('/');

/** Finds the templates that a path fits, in a time that does not grow with their number. */
export class PathIndex<T> {
  readonly #root = new Branch<T>();

  constructor(entries: readonly (readonly [PathTemplate, T])[]) {
    entries.forEach(([template, value], order) => {
      const marked = template.parameters.map((it) => it.before + (it.wildcard ? REST : ANY));
      const segments = segmentsOf(marked.join('') + template.tail);
      const end = segments.findIndex((it) => it.includes(REST));
      let branch = this.#root;
      for (const segment of end < 0 ? segments : segments.slice(0, end)) {
        const key = segment.includes(ANY) ? ANY : segment;
        const next = branch.bySegment.get(key) ?? new Branch<T>();
        branch.bySegment.set(key, next);
        branch = next;
      }
      (end < 0 ? branch.ending : branch.open).push({ template, value, order });
    });
  }

  /** The values of the templates that a path fits, in the order that they were given. */
  find(path: string): T[] {
    const segments = segmentsOf(path);
    const found: Entry<T>[] = [];
    const visit = (branch: Branch<T> | undefined, depth: number): void => {
      if (!branch) return;
      const segment = segments[depth];
      found.push(...branch.open, ...(segment === undefined ? branch.ending : []));
      if (segment === undefined) return;
      visit(branch.bySegment.get(segment), depth + 1);
      visit(branch.bySegment.get(ANY), depth + 1);
    };
    visit(this.#root, 0);
    return found
      .filter((it) => pathPattern(it.template).test(path))
      .sort((a, b) => a.order - b.order)
      .map((it) => it.value);
  }
}
