import type { Action, Form } from '../../model/form.js';
import type { Link, LinkTemplate, Relation } from '../../model/link.js';
import type { Envelope } from '../../model/representation.js';
import { queryTemplate } from '../../support/query-template.js';
import { extensions, join, json, members, more, prepared } from '../json-text.js';
import { withNeeds } from '../model-helpers.js';

/** The fixed text of a relation's links. */
type LinkText = ReturnType<typeof linkText>;

/** The links under one rel. */
interface Entry {
  readonly fixed: LinkText;
  many: boolean;
  /** From the first URL on. */
  text: string;
}

const OPENING = '{"href":"';

/** The members of `_links`: one link for each rel, or an array. */
export class LinkTable {
  readonly #entries: Entry[] = [];

  /** Whether a rel has a link. */
  has({ curie }: Relation): boolean {
    return Boolean(this.#find(curie)?.text);
  }

  /** Has a rel written as an array, even if it gets no link. */
  reserve(relation: Relation): void {
    if (!this.#find(relation.curie))
      this.#entries.push({ fixed: linkText(relation), many: true, text: '' });
  }

  /** Adds a link. */
  add(relation: Relation, target: Omit<Link, 'relation'>): void {
    const fixed = linkText(relation);
    this.#put(relation, fixed, target.href + withNeeds(fixed.tail, target));
  }

  /** Adds a GET form, as a template. */
  addSearch(action: Action): void {
    const { form, href, template } = action;
    const fixed = linkText(form.relation);
    const target = template ?? href + templateText(form).expression;
    this.#put(form.relation, fixed, target + withNeeds(fixed.templateTail, action));
  }

  /** Adds a templated link. */
  addTemplate({ relation, template }: LinkTemplate): void {
    const fixed = linkText(relation);
    this.#put(relation, fixed, template + fixed.templateTail);
  }

  #put(relation: Relation, fixed: LinkText, text: string): void {
    const entry = this.#find(relation.curie);
    if (!entry) return void this.#entries.push({ fixed, many: relation.many, text });
    entry.many = true;
    entry.text = entry.text === '' ? text : `${entry.text},${OPENING}${text}`;
  }

  /** The members. `curie` is given at the root alone. */
  text(curie?: Envelope['curie']): string {
    let all = '';
    for (const { fixed, many, text } of this.#entries) {
      if (many) all = join(all, `${fixed.key}[${text && OPENING + text}]`);
      else all += (all === '' ? fixed.first : fixed.later) + text;
    }
    if (!curie) return all;
    return join(
      all,
      members({ curies: [{ name: curie.name, href: `${curie.base}{rel}`, templated: true }] }),
    );
  }

  /** A resource has few rels, however many links. */
  #find(rel: string): Entry | undefined {
    for (const entry of this.#entries) if (entry.fixed.rel === rel) return entry;
    return undefined;
  }
}

const linkText = prepared(({ curie, title, type, deprecated, extensions: extra }: Relation) => {
  const added = extensions(extra, ['href', 'templated', 'headers']);
  const key = `${json(curie)}:`;
  const rest = `${more(members({ title, type, deprecation: deprecated, ...added }))}}`;
  return {
    rel: curie,
    key,
    first: key + OPENING,
    later: `,${key}${OPENING}`,
    tail: `"${rest}`,
    templateTail: `","templated":true${rest}`,
  };
});

const templateText = prepared((form: Form) => ({ expression: queryTemplate(form).expression }));
