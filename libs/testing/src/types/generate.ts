import { inputType, NOTHING, valueType } from './input-types.js';
import type { Outline, ResourceOutline, TransitionOutline } from '../../../client/src/outline.js';
import { schemaType } from './schema-types.js';
import { comment, literal, objectType, TypeNames, type Member } from './source-text.js';

const RESERVED =
  'Array Blob Client ClientOptions Date EntryPoint ReadonlyArray Record Resource TypedClient TypedResource URL'.split(
    ' ',
  );

const HEAD = `/* eslint-disable */
// Written by \`nestjs-hypermedia types\`. Run that again rather than edit this file.
import { Client } from "nestjs-hypermedia/client";
import type { ClientOptions, Resource, TypedClient, TypedResource } from "nestjs-hypermedia/client";

/** A client of this API. It knows the entry URL, and finds the rest by name. */
export function connect(url: string | URL, options?: ClientOptions): TypedClient<EntryPoint> {
  return new Client(url, options) as unknown as TypedClient<EntryPoint>;
}
`;

const NO_DATA = 'Resource<Record<never, never>>';

const PAGING = ['first', 'prev', 'next', 'last'];

const step = (key: string, input: string, result: string, description?: string): Member => ({
  key,
  description,
  type: input.includes('\n')
    ? objectType([
        { key: 'input', type: input },
        { key: 'result', type: result },
      ])
    : `{ input: ${input}; result: ${result} }`,
});

interface Steps {
  links: Member[];
  actions: Member[];
}

/** Writes the module for one API. */
class Module {
  readonly #names = new Map<string | undefined, { one: string; list: string; state: string }>();

  constructor(private readonly outline: Outline) {
    const names = new TypeNames(RESERVED);
    // The resources choose first, so that one called `OrderList` keeps its name.
    const own = outline.resources.map(({ slug, name }) => [slug, names.take(name)] as const);
    for (const [slug, one] of own)
      this.#names.set(slug, {
        one,
        list: names.take(`${one}List`),
        state: names.take(`${one}State`),
      });
  }

  text(): string {
    const { resources } = this.outline;
    return [
      HEAD,
      this.#entryPoint(),
      ...resources.flatMap((it) => [...this.#resource(it), this.#list(it)]),
    ].join('\n');
  }

  #typeOf(slug: string | undefined, isList = false): string {
    return this.#names.get(slug)?.[isList ? 'list' : 'one'] ?? 'Resource';
  }

  /** After a 204 the client reads the resource again, unless it has just deleted it. */
  #resultOf(transition: TransitionOutline, self: string): string {
    const { isEmpty, isOpaque, isAtHome, method, returns, returnsList } = transition;
    if (isEmpty) return method === 'DELETE' && isAtHome ? NO_DATA : self;
    return this.#typeOf(isOpaque ? undefined : returns, returnsList);
  }

  #declaration(
    name: string,
    description: string | undefined,
    data: string,
    { links, actions }: Steps,
    item = 'never',
  ): string {
    const shape = {
      data,
      links: objectType(links),
      actions: objectType(actions),
      item,
      hasAllNames: 'true',
    };
    const members = Object.entries(shape).map(([key, type]) => ({ key, type }));
    return `${comment(description)}export type ${name} = TypedResource<${objectType(members)}>;\n`;
  }

  /** A search can be followed or submitted. In HAL, which the client prefers, it goes by its rel. */
  #steps(transitions: readonly TransitionOutline[], self: string): Steps {
    const { formats } = this.outline;
    const isHal =
      formats.includes('hal-forms') || !formats.some((it) => it === 'siren' || it === 'han');
    const steps: Steps = { links: [], actions: [] };
    for (const it of transitions) {
      const isGet = it.method === 'GET';
      if (isGet && (it.isOpaque || (it.isLink && it.role))) continue;
      const key = isGet && (it.isLink || isHal) ? it.rel : it.name;
      const own = step(
        key,
        it.isLink ? NOTHING : inputType(it),
        this.#resultOf(it, self),
        it.description,
      );
      if (isGet) steps.links.push(own);
      if (!it.isLink) steps.actions.push(own);
    }
    return steps;
  }

  #entryPoint(): string {
    const { entry, resources } = this.outline;
    const steps: Steps = { links: [step('self', NOTHING, 'EntryPoint')], actions: [] };
    for (const { name, resource, transition } of entry) {
      const found = resources
        .find((it) => it.slug === resource)
        ?.transitions.find((it) => it.name === transition);
      // A list that cannot be read without input is there as its search.
      const input = found?.fields.some((it) => it.required) ? inputType(found) : NOTHING;
      steps.links.push(
        step(name, input, this.#typeOf(found?.returns, found?.returnsList), found?.description),
      );
    }
    return this.#declaration('EntryPoint', undefined, '{ title?: string; version: string }', steps);
  }

  #resource({
    slug,
    description,
    subclasses,
    states,
    stateProperty,
    properties,
    relations,
    transitions,
  }: ResourceOutline): string[] {
    const { one = '', list = '', state = '' } = this.#names.get(slug) ?? {};
    const members = properties.map((it): Member => {
      const each = it.name === stateProperty && states?.length ? state : valueType(it);
      const type = it.multiple ? `${each}[]` : each;
      const { name: key, isOptional, description, schema } = it;
      if (schema && each !== state)
        return { key, type: schemaType(schema, 'data'), isOptional, description };
      return { key, type: isOptional ? `${type} | null` : type, isOptional, description };
    });
    // Wherever it is expected, one of its subclasses may come, with their transitions.
    const others = this.outline.resources.filter((it) => subclasses?.includes(it.slug));
    const all = [...transitions, ...others.flatMap((it) => it.transitions)];
    const has = (role: string): boolean => transitions.some((it) => it.role === role);
    const steps = this.#steps(
      all.filter((it) => it.scope === 'item'),
      has('self') ? one : NO_DATA,
    );
    steps.links.unshift(
      ...(has('self') ? [step('self', NOTHING, one)] : []),
      ...(has('collection') ? [step('collection', NOTHING, list)] : []),
      ...relations.map((it) => step(it.name, NOTHING, this.#typeOf(it.resource))),
    );
    return [
      ...(states?.length ? [`export type ${state} = ${states.map(literal).join(' | ')};\n`] : []),
      this.#declaration(one, description, objectType(members, 'Record<string, unknown>'), steps),
    ];
  }

  #list({ slug, transitions }: ResourceOutline): string {
    const { one = '', list = '' } = this.#names.get(slug) ?? {};
    const steps = this.#steps(
      transitions.filter((it) => it.scope === 'collection'),
      list,
    );
    steps.links.unshift(...['self', ...PAGING].map((rel) => step(rel, NOTHING, list)));
    return this.#declaration(
      list,
      undefined,
      '{ page?: number; size?: number; total?: number; pages?: number }',
      steps,
      one,
    );
  }
}

/** The text of a module that exports `connect`, and the types of an API. It holds none of its URLs. */
export function generate(outline: Outline): string {
  return new Module(outline).text();
}
