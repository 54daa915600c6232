import type { Resource } from '../../client/src/index.js';
import { MEDIA_TYPES } from '../../client/src/transport.js';
import type { TestSupport } from '../../hypermedia/src/http/test-support.js';
import { disagreement, otherness, withEmbedded } from './comparisons.js';
import { Fetcher, type Answer } from './fetcher.js';
import type { Problem } from './problem.js';
import { deadEndIn, isPlainHal, targetsIn, withoutFragment, type Target } from './targets.js';
import { Writes } from './writes.js';

/** What `crawl` takes. */
export interface CrawlOptions {
  /** `han`, `siren`, `hal`, `hal-forms` or media types. Default: those of the four that the entry URL serves. */
  formats?: readonly string[];
  /** Such as credentials. */
  headers?: Record<string, string>;
  /** Default: 1,000 URLs. */
  maxPages?: number;
  /** In milliseconds. Default: a minute. */
  timeout?: number;
  /** Called after each URL. */
  onVisit?: (url: string, soFar: CrawlResult) => void;
}

/** What a crawl found. */
export interface CrawlResult {
  readonly visited: string[];
  readonly problems: Problem[];
  /**
   * URLs that refused a GET and may be right to: searches that need input, and plain HAL links that may be
   * actions. With `writes`, also those for which no valid input could be made.
   */
  readonly unverified: string[];
  /** `false` if `maxPages` or `timeout` ended the crawl. */
  complete: boolean;
}

/** One walk through an API, breadth first, so that each path is the shortest. */
export class Crawler {
  readonly #result: CrawlResult = { visited: [], problems: [], unverified: [], complete: true };
  readonly #targets = new Map<string, Target>();
  /** By URL: the resources that call it their `self`, and what it turned out to be. */
  readonly #claims = new Map<
    string,
    { claimant: Resource; url: string; path: readonly string[] }[]
  >();
  readonly #found = new Map<string, Resource>();
  readonly #signal: AbortSignal;
  readonly #fetcher: Fetcher;
  #formats: readonly string[];

  constructor(
    private readonly entry: string,
    private readonly options: CrawlOptions,
  ) {
    this.#signal = AbortSignal.timeout(options.timeout ?? 60_000);
    this.#fetcher = new Fetcher(new URL(entry).origin, options.headers ?? {}, this.#signal);
    this.#formats = options.formats ?? Object.keys(MEDIA_TYPES);
    this.#targets.set(entry, { url: entry, path: [entry], headers: {}, excused: [] });
  }

  /**
   * Walks until nothing is left, or a bound is reached.
   *
   * @param app Set if the crawl may write.
   */
  async run(app?: TestSupport): Promise<CrawlResult> {
    const result = this.#result;
    const { maxPages = 1000, onVisit } = this.options;
    for (const target of this.#targets.values()) {
      const answers =
        result.visited.length < maxPages && (await this.#fetch(target, this.#formats));
      if (!answers || this.#signal.aborted) {
        result.complete = false;
        break;
      }
      result.visited.push(target.url);
      await this.#examine(target, answers);
      onVisit?.(target.url, result);
    }
    if (result.visited.length === 0 && this.#signal.aborted) {
      result.problems.push({
        kind: 'dead-link',
        url: this.entry,
        path: [this.entry],
        message: 'It did not answer in time.',
      });
    }
    this.#checkClaims();
    if (app) {
      const pages = [...this.#targets.values()].flatMap((target) => {
        const resource = this.#found.get(target.url);
        return resource ? { target, resource } : [];
      });
      const { headers = {} } = this.options;
      const crawled = { ...result, pages, headers, formats: this.#formats, signal: this.#signal };
      await new Writes(app, crawled).run();
      result.complete &&= !this.#signal.aborted;
    }
    return result;
  }

  #fetch({ url, headers }: Target, formats: readonly string[]): Promise<[string, Answer][]> {
    return Promise.all(
      formats.map(async (format): Promise<[string, Answer]> => [
        format,
        await this.#fetcher.get(url, format, headers),
      ]),
    );
  }

  async #examine(target: Target, all: [string, Answer][]): Promise<void> {
    const { url, path } = target;
    const report = (kind: Problem['kind'], message: string): void =>
      void this.#result.problems.push({ kind, url, path, message });
    const isDocument = ([, it]: [string, Answer]): boolean =>
      it.resource !== undefined || (it.status > 0 && it.faults.length > 0);
    const isEntry = url === this.entry;
    const answers =
      isEntry && !this.options.formats && all.some(isDocument) ? all.filter(isDocument) : all;
    if (isEntry) this.#formats = answers.map(([format]) => format);

    const dead = answers.filter(([, it]) => it.status === 0 || it.status >= 400);
    if (
      dead.length === answers.length &&
      dead.every(([, it]) => target.excused.includes(it.status))
    ) {
      return void this.#result.unverified.push(url);
    }
    if (dead[0]) {
      const { status, faults } = dead[0][1];
      const where =
        dead.length < answers.length ? ` in ${dead.map(([format]) => format).join(', ')}` : '';
      report(
        'dead-link',
        `${status > 0 ? `It answers ${status}` : `It fails (${faults[0]})`}${where}.${status === 429 ? ' Turn your throttler off for the crawl.' : ''}`,
      );
    }
    const documents = answers.filter(isDocument);
    for (const [format, { faults }] of documents)
      if (faults.length > 0) report('malformed', `In ${format}, ${faults.slice(0, 3).join('; ')}.`);
    const others = answers
      .filter((it) => !dead.includes(it) && !documents.includes(it))
      .map(([format]) => format);
    if (others.length > 0 && (isEntry || documents.length > 0)) {
      report(
        documents.length > 0 ? 'formats-disagree' : 'malformed',
        `It does not answer in ${others.join(', ')}.`,
      );
    }

    const resources = documents.flatMap(([format, { resource }]): [string, Resource][] =>
      resource ? [[format, resource]] : [],
    );
    const sound = resources.filter(([format]) =>
      answers.some(([name, it]) => name === format && it.faults.length === 0),
    );
    const difference = await this.#difference(target, sound);
    if (difference) report('formats-disagree', `${difference}.`);
    if (!resources[0]) return;
    const deadEnd = deadEndIn(resources[0][1], isEntry);
    if (deadEnd) report('dead-end', deadEnd);
    this.#found.set(url, resources[0][1]);
    this.#noteClaims(target, resources[0][1]);
    await this.#discover(target, resources);
  }

  /** What differs between two reads in one format, such as a clock, is no disagreement. */
  async #difference(
    target: Target,
    [first, ...others]: [string, Resource][],
  ): Promise<string | undefined> {
    const found = first && others.map((other) => disagreement(first, other)).find(Boolean);
    if (!found) return undefined;
    const again = (await this.#fetcher.get(target.url, first[0], target.headers)).resource;
    return again && disagreement(first, [first[0], again]) ? undefined : found;
  }

  async #discover(from: Target, resources: [string, Resource][]): Promise<void> {
    // Plain HAL writes an action as a link. A format that has methods tells which those are.
    const telling = resources.filter(([format]) => !isPlainHal(format)).map(([, it]) => it);
    if (resources.length > 0 && telling.length === 0) {
      const asked = await this.#fetch(from, ['hal-forms', 'siren', 'han']);
      telling.push(...asked.flatMap(([, it]) => it.resource ?? []));
    }
    for (const target of targetsIn(resources, telling, from.path)) {
      if (this.#fetcher.isHome(target.url) && !this.#targets.has(target.url))
        this.#targets.set(target.url, target);
    }
  }

  #noteClaims({ url, path }: Target, root: Resource): void {
    for (const [claimant, rels] of withEmbedded(root)) {
      const self = claimant.url && withoutFragment(claimant.url);
      if (!self || (self === url && rels.length === 0)) continue;
      const claims = this.#claims.get(self) ?? [];
      this.#claims.set(self, claims);
      claims.push({ claimant, url, path: [...path, ...rels] });
    }
  }

  #checkClaims(): void {
    for (const [self, claims] of this.#claims) {
      const found = this.#found.get(self);
      const wrong = found && claims.find((it) => otherness(it.claimant, found));
      if (!wrong) continue;
      const message = `A self link, ${self}, leads to ${otherness(wrong.claimant, found)}.`;
      this.#result.problems.push({ kind: 'wrong-self', url: wrong.url, path: wrong.path, message });
    }
  }
}
