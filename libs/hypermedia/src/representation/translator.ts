import type { Failure } from '../model/failure.js';
import type { Choice, Field, Form } from '../model/form.js';
import type { Link, Relation, ResourceKind } from '../model/link.js';
import type { Controls, Envelope, Representation, ResourceNode } from '../model/representation.js';
import { perObject } from '../support/memo.js';

/** Puts the titles and labels of one response into the caller's language. Each text is asked once. */
export class Translator {
  /** Whether any text came back changed. */
  hasTranslated = false;
  readonly #texts = new Map<string, string>();

  constructor(private readonly translate: (text: string) => string | undefined) {}

  /** A translated copy. */
  representation(it: Representation): Representation {
    const { root } = it;
    const translated =
      'items' in root
        ? {
            ...this.#controls(root),
            kind: this.#kind(root.kind),
            items: root.items.map(this.#node),
          }
        : this.#node(root);
    return { ...this.#envelope(it), root: translated };
  }

  /** A translated copy. */
  failure(it: Failure): Failure {
    const retry = it.retry && { ...it.retry, form: this.#form(it.retry.form) };
    return { ...this.#controls(this.#envelope(it)), retry, problem: this.#titled(it.problem) };
  }

  /** A translated copy. */
  choices(list: readonly Choice[]): Choice[] {
    return list.map(this.#titled);
  }

  #text(text: string): string {
    let translated = this.#texts.get(text);
    if (translated === undefined)
      this.#texts.set(text, (translated = this.translate(text) ?? text));
    this.hasTranslated ||= translated !== text;
    return translated;
  }

  readonly #titled = <T extends { readonly title?: string; readonly description?: string }>(
    it: T,
  ): T => {
    const { title, description } = it;
    const titled = title === undefined ? it : { ...it, title: this.#text(title) };
    return description === undefined ? titled : { ...titled, description: this.#text(description) };
  };

  #envelope<T extends Envelope>(it: T): T {
    const modifiers = it.modifiers?.map((own) => ({
      ...this.#titled(own),
      options: this.choices(own.options),
    }));
    return { ...it, modifiers, api: this.#titled(it.api), request: this.#titled(it.request) };
  }

  #controls<T extends Controls>(it: T): T {
    const actions = it.actions.map((action) => ({ ...action, form: this.#form(action.form) }));
    const templates = it.templates?.map((own) => ({
      ...own,
      relation: this.#relation(own.relation),
    }));
    return { ...it, links: it.links.map(this.#link), actions, templates };
  }

  readonly #node = (node: ResourceNode): ResourceNode => ({
    ...this.#controls(node),
    kind: this.#kind(node.kind),
    embedded: node.embedded.map(({ relation, members }) => ({
      relation: this.#relation(relation),
      members: members.map((it) => ('href' in it ? this.#link(it) : this.#node(it))),
    })),
  });

  readonly #link = (link: Link): Link => ({ ...link, relation: this.#relation(link.relation) });

  readonly #kind = perObject((kind: ResourceKind): ResourceKind => ({
    ...this.#titled(kind),
    machine: kind.machine && { ...kind.machine, steps: kind.machine.steps.map(this.#titled) },
  }));

  readonly #relation = perObject((it: Relation): Relation => ({
    ...this.#titled(it),
    label: this.#text(it.label),
  }));

  readonly #form = perObject((form: Form): Form => ({
    ...this.#titled(form),
    relation: this.#relation(form.relation),
    fields: form.fields.map(this.#field),
  }));

  readonly #field = (field: Field): Field => ({
    ...this.#titled(field),
    placeholder: field.placeholder && this.#text(field.placeholder),
    options: field.options?.map(this.#titled),
    fields: field.fields?.map(this.#field),
  });
}
