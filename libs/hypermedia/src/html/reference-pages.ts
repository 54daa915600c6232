import type {
  ApiDescription,
  ResourceDescription,
  TransitionDescription,
} from '../model/description.js';
import type { Field } from '../model/form.js';
import type { ResourceKind } from '../model/link.js';
import { statesOfStep } from '../model/steps.js';
import { encodeValue } from '../support/url.js';
import { kindName } from './data-view.js';
import { diagramCard } from './diagram.js';
import { anchor, h, type Markup, type Part } from './markup.js';
import { about, card, chips, page, table } from './page.js';

const row = (head: Part, ...cells: Part[]): Markup =>
  h`<tr><th scope="row">${head}</th>${cells.map((it) => h`<td>${it}</td>`)}</tr>`;

function rulesOf(field: Field): string {
  const range = (least: number | undefined, most: number | undefined, unit = ''): string | false =>
    (least !== undefined || most !== undefined) &&
    (most === undefined
      ? `at least ${least}`
      : least === undefined
        ? `at most ${most}`
        : `${least} to ${most}`) + unit;
  const rules = [
    field.required && 'required',
    range(field.min, field.max),
    range(field.minLength, field.maxLength, ' characters'),
    range(field.minItems, field.maxItems, ' entries'),
    range(undefined, field.maxBytes, ' bytes'),
    field.pattern && `matches ${field.pattern}`,
    field.options?.map((it) => it.value).join(' | '),
    field.accept?.join(' | '),
    field.default !== undefined && `default ${JSON.stringify(field.default)}`,
  ];
  return rules.filter(Boolean).join('; ');
}

/** The pages about one version of an API. `description.href` is the URL of their index. */
export class ReferencePages {
  constructor(private readonly description: ApiDescription) {}

  /** The list of resources and rels. */
  index(): string {
    const { resources, href } = this.description;
    const rels = new Set(
      resources
        .flatMap((it) => [...it.kind.relations, ...it.transitions.map(({ form }) => form.relation)])
        .map((it) => it.name),
    );
    for (const { name } of this.description.collections) rels.add(name);
    return this.#page('Reference', [
      card('Resources', chips(resources.map(({ kind }) => this.#kindLink(kind)))),
      card('Rels', chips([...rels].sort().map((name) => this.#relLink(name)))),
      card('For programs', chips([anchor(`${href}/profile`, 'ALPS profile', { rel: 'profile' })])),
    ]);
  }

  /** The page of a resource, if there is such a one. */
  resource(slug: string): string | undefined {
    const found = this.description.resources.find((it) => it.kind.slug === slug);
    if (!found) return undefined;
    const { kind, properties, transitions } = found;
    const typeOf = ({ valueType, multiple }: Pick<Field, 'valueType' | 'multiple'>): string =>
      multiple ? 'list' : valueType === 'unknown' ? '' : valueType;
    const related = kind.relations.map((it) =>
      row(
        this.#relLink(it.name),
        it.target && this.#kindLink(it.target, it.many),
        it.isEmbedded ? 'embedded' : 'linked',
      ),
    );
    const main = [
      about(kind.description),
      kind.machine && diagramCard(kind.machine),
      properties.length > 0 &&
        card(
          'Properties',
          table(
            'Properties',
            ['Name', 'Type'],
            properties.map((it) => row([it.name, about(it.description)], typeOf(it))),
          ),
        ),
      related.length > 0 &&
        card('Relations', table('Relations', ['Rel', 'Leads to', 'How'], related)),
      transitions.map((it) => card(it.form.title, this.#transition(found, it))),
    ];
    return this.#page(kindName(found), main);
  }

  /** The page of a rel, if anything has it. */
  rel(name: string): string | undefined {
    const { resources, collections } = this.description;
    const leads = (from: string, to: ResourceKind | undefined, isList: boolean): Markup =>
      card(from, h`<p>It leads to ${to && this.#kindLink(to, isList)}.</p>`);
    const uses = [
      ...collections
        .filter((it) => it.name === name)
        .map((it) => leads('On the entry point', it.kind, this.#hasList(it.kind))),
      ...resources.flatMap((resource) => [
        ...resource.kind.relations
          .filter((it) => it.name === name)
          .map((it) => leads(`On ${kindName(resource)}`, it.target, it.many)),
        ...resource.transitions
          .filter((it) => it.form.relation.name === name)
          .map((it) => card(`On ${kindName(resource)}`, this.#transition(resource, it))),
      ]),
    ];
    return uses.length > 0 ? this.#page(`The rel “${name}”`, uses) : undefined;
  }

  #transition(
    { kind }: ResourceDescription,
    { form, path, returns, returnsList }: TransitionDescription,
  ): Part {
    const { name, method, fields, relation } = form;
    const { from, to } = statesOfStep(kind.machine, name);
    const states = [
      from.length > 0 && `It is offered in the state ${from.join(' or ')}. `,
      to.length > 0 && `It leads to ${to.join(' or ')}. `,
    ];
    const schema = `${this.description.href}/schemas/${encodeValue(kind.slug)}/${encodeValue(name)}`;
    const rows = fields.map((it) =>
      row(
        [it.name, about(it.description)],
        `${it.type}${it.multiple ? ', several' : ''}`,
        rulesOf(it),
      ),
    );
    return [
      about(form.description),
      h`<p><code>${method} ${path}</code></p><p>Its name is <code>${name}</code>, and it answers with ${this.#kindLink(returns, returnsList)}. ${states}${relation.deprecated && anchor(relation.deprecated, 'It is deprecated.')}</p>`,
      fields.length > 0 && [
        table(form.title, ['Field', 'Type', 'Rules'], rows),
        h`<p>${anchor(schema, 'JSON Schema', { rel: 'describedby' })}</p>`,
      ],
    ];
  }

  #hasList(kind: ResourceKind): boolean {
    const { transitions = [] } = this.description.resources.find((it) => it.kind === kind) ?? {};
    return transitions.some((it) => it.role === 'collection');
  }

  #kindLink(kind: ResourceKind, isList = false): Markup {
    const href = `${this.description.href}/resources/${encodeValue(kind.slug)}`;
    const name = kindName({ kind });
    return h`${isList && 'a list of '}${kind.isExternal ? `${name}, of another service` : anchor(href, name)}`;
  }

  #relLink(name: string): Markup {
    return anchor(`${this.description.href}/rels/${encodeValue(name)}`, name);
  }

  #page(title: string, content: Part): string {
    const { api, entryPoint, href } = this.description;
    return page({ api, entryPoint, reference: href }, title, [h`<h1>${title}</h1>`, content]);
  }
}
