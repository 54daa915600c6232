import type { Form } from '../../model/form.js';
import type { Link, Relation } from '../../model/link.js';
import type { Envelope } from '../../model/representation.js';
import { extensions, join, json, members, more, prepared } from '../json-text.js';
import { queryTemplate, withNeeds } from '../model-helpers.js';

/** The links under one rel. */
interface Entry {
  readonly rel: string;
  readonly key: string;
  many: boolean;
  text: string;
}

/** The members of `_links`: one link for each rel, or an array. */
export class LinkTable {
  readonly #entries: Entry[] = [];

  /** Whether a rel has a link. */
  has({ curie }: Relation): boolean {
    return Boolean(this.#find(curie)?.text);
  }

  /** Has a rel written as an array, even if it gets no link. */
  reserve(relation: Relation): void {
    const { curie: rel } = relation;
    if (!this.#find(rel))
      this.#entries.push({ rel, key: linkText(relation).key, many: true, text: '' });
  }

  /** Adds a link. With a GET form, it is a template. */
  add(relation: Relation, target: Omit<Link, 'relation'>, form?: Form): void {
    const { key, tail } = linkText(relation);
    const text = `{"href":"${target.href}${withNeeds(form ? templateText(form).tail : tail, target)}`;
    const entry = this.#find(relation.curie);
    if (!entry) this.#entries.push({ rel: relation.curie, key, many: relation.many, text });
    else Object.assign(entry, { many: true, text: join(entry.text, text) });
  }

  /** The members. `curie` is given at the root alone. */
  text(curie?: Envelope['curie']): string {
    let all = '';
    for (const { key, many, text } of this.#entries)
      all = join(all, key + (many ? `[${text}]` : text));
    if (!curie) return all;
    return join(
      all,
      members({ curies: [{ name: curie.name, href: `${curie.base}{rel}`, templated: true }] }),
    );
  }

  /** A resource has few rels, however many links. */
  #find(rel: string): Entry | undefined {
    for (const entry of this.#entries) if (entry.rel === rel) return entry;
    return undefined;
  }
}

const linkText = prepared(({ curie, title, type, deprecated, extensions: extra }: Relation) => {
  const added = extensions(extra, ['href', 'templated', 'headers']);
  return {
    key: `${json(curie)}:`,
    tail: `"${more(members({ title, type, deprecation: deprecated, ...added }))}}`,
  };
});

const templateText = prepared((form: Form) => ({
  tail: `${queryTemplate(form).expression}","templated":true${linkText(form.relation).tail.slice(1)}`,
}));
