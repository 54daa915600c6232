import type { Extras } from '../decorators/represent.js';
import type { Action, Field } from '../model/form.js';
import type { Link } from '../model/link.js';
import type { CollectionNode, Controls, ResourceNode } from '../model/representation.js';
import { faultIn, type CarryKey } from '../negotiation/carried-keys.js';
import { FORM_TYPE } from '../platform/request-body.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import { queryTemplate } from '../support/query-template.js';
import { encodeValue, withoutKeys, withoutQueryKeys, withQuery } from '../support/url.js';

/** What `represent` has set for one resource and all within it. */
export const OWN_CARRY = Symbol('carry');

/** What carrying needs of a request. */
interface Context {
  readonly base: string;
  readonly registry: Registry;
  readonly keys: readonly CarryKey[];
  /** Whether the app has the `transparent` option. */
  readonly isTransparent?: boolean;
}

/** Puts some carried values into links and forms. */
export class Carry {
  readonly #query: string;

  constructor(
    private readonly values: ReadonlyMap<string, string>,
    private readonly context: Context,
    /** The keys that a handler has set or removed. A link's own value for any other is kept. */
    private readonly changed: readonly string[] = [],
  ) {
    this.#query = [...values].map((pair) => pair.map(encodeValue).join('=')).join('&');
  }

  /** With what `represent` has set or removed. */
  with(extras: readonly Extras[]): Carry {
    const entries = extras
      .flatMap((it) => Object.entries(it.carry ?? {}))
      .filter(([, it]) => it !== undefined);
    if (entries.length === 0) return this;
    const { keys, registry } = this.context;
    const values = new Map(this.values);
    for (const [name, value] of entries) {
      const key = keys.find((it) => it.name === name);
      const text = String(value ?? '');
      const fault = key ? text !== '' && faultIn(text, key) : 'is not in the `carry` option';
      if (fault) registry.warn(`represent() cannot carry '${name}', which ${fault}.`);
      if (fault || text === '') values.delete(name);
      else values.set(name, text);
    }
    const changed = entries.flatMap(([name]) => (keys.some((it) => it.name === name) ? name : []));
    return new Carry(values, this.context, [...this.changed, ...changed]);
  }

  /** A URL with the values, if it is that of a transition of this API. Any other route might refuse them. */
  url(href: string): string {
    if (!this.#isOurs(href)) return href;
    const [, url = '', query = '', fragment = ''] = /^([^?#]*)\??([^#]*)(.*)$/s.exec(href) ?? [];
    const own = withoutKeys(query, this.changed);
    const added =
      own === '' ? this.#query : withoutKeys(this.#query, [...new URLSearchParams(own).keys()]);
    return withQuery(withQuery(url, own), added) + fragment;
  }

  /** A copy of a resource or a list. */
  root<T extends ResourceNode | CollectionNode>(root: T): T {
    return 'items' in root
      ? { ...this.controls(root), items: root.items.map((it) => this.#node(it)) }
      : (this.#node(root) as T);
  }

  /** A copy of some links and forms. */
  controls<T extends Controls>(it: T): T {
    if (this.#query === '' && this.changed.length === 0) return it;
    return {
      ...it,
      links: it.links.map((link) => this.#link(link)),
      actions: it.actions.map((action) => this.action(action)),
      templates: it.templates?.map((own) => ({ ...own, template: this.#template(own.template) })),
    };
  }

  /** A client throws a search's own query away, so there the values are hidden fields too. */
  action(action: Action): Action {
    const { form, href } = action;
    if (form.method !== 'GET' || !this.#isOurs(href)) return { ...action, href: this.url(href) };
    const added = [...this.values].filter(([name]) => !form.fields.some((it) => it.name === name));
    if (added.length === 0) return action;
    const query = added.map((pair) => pair.map(encodeValue).join('=')).join('&');
    const [start = '', expression = ''] = (
      action.template ?? href + queryTemplate(form).expression
    ).split('{');
    return {
      ...action,
      form: {
        ...form,
        fields: [...form.fields, ...added.map(([name, value]) => hiddenField(name, value))],
      },
      href: withQuery(href, query),
      template: `${withQuery(start, query)}{&${expression.slice(1)}`,
    };
  }

  #node(node: ResourceNode & { [OWN_CARRY]?: readonly Extras[] }): ResourceNode {
    const carry = this.with(node[OWN_CARRY] ?? []);
    const embedded = node.embedded.map(({ relation, members }) => ({
      relation,
      members: members.map((it) => ('href' in it ? carry.#link(it) : carry.#node(it))),
    }));
    return { ...carry.controls(node), embedded };
  }

  #link(link: Link): Link {
    return { ...link, href: this.url(link.href) };
  }

  #template(template: string): string {
    if (
      !this.#isOurs(template.replace(/\{[?&].*/, '').replace(/\{\/.*?\}/g, '/x')) ||
      template.includes('#')
    )
      return template;
    const [start = '', rest = ''] = template.split(/(\{[?&].*)/s);
    const own = template.match(/(?<=[?&,])[^?&,={}*:]+/g) ?? [];
    const added = withoutKeys(this.#query, own);
    return withQuery(start, added) + (added === '' ? rest : rest.replace('{?', '{&'));
  }

  #isOurs(href: string): boolean {
    const { base, registry, isTransparent } = this.context;
    const path = href.startsWith(base) ? href.slice(base.length).replace(/[?#].*/s, '') : undefined;
    if (path === undefined || !/^(?:\/|$)/.test(path)) return false;
    // A download asks for no format, so under `transparent` the app's validation would get the keys.
    const mayRefuse = ({ isOpaque, guesses, route }: TransitionType): boolean =>
      (isOpaque || guesses?.sendsFile === true) &&
      route.inputs.some((it) => it.location === 'query');
    return registry.transitionsAt(path || '/').some((it) => !(isTransparent && mayRefuse(it)));
  }
}

function hiddenField(name: string, value: string): Field {
  return {
    name,
    title: name,
    type: 'hidden',
    valueType: 'string',
    required: false,
    multiple: false,
    default: value,
  };
}

/** The form that advertises the modifiers: it gets a URL again, with other values for them. */
export function modifiersForm(
  href: string,
  values: ReadonlyMap<string, string> | undefined,
  { keys, registry }: Context,
): Action | undefined {
  const modifiers = keys.filter((it) => it.options);
  if (modifiers.length === 0) return undefined;
  const [url = '', query] = withoutQueryKeys(
    href,
    keys.map((it) => it.name),
  ).split(/\?(.*)/s);
  const kept = new URLSearchParams(query);
  const fixed = [...new Set(kept.keys())].map((name) => hiddenField(name, kept.get(name) ?? ''));
  const open = modifiers.map(({ name, title, options }): Field => ({
    name,
    title,
    type: 'text',
    valueType: 'string',
    required: false,
    multiple: false,
    options,
  }));
  const relation = registry.relations.create('modifiers', { title: 'Modifiers' });
  const form = {
    name: 'modifiers',
    title: 'Modifiers',
    relation,
    method: 'GET',
    type: 'soft',
    contentType: FORM_TYPE,
    fields: open,
  } as const;
  const { expression } = queryTemplate(form);
  return {
    form: { ...form, fields: [...fixed, ...open] },
    href: withQuery(url, query ?? ''),
    template: query ? `${url}?${query}{&${expression.slice(2)}` : url + expression,
    values: Object.fromEntries(
      [...(values ?? [])].filter(([name]) => modifiers.some((it) => it.name === name)),
    ),
  };
}
