/*
 * Reads any format into one shape, so that a test can say what it expects once:
 * { data, links: { rel: [href] }, actions: { name: { method, href, values } }, embedded, items }.
 * `offers` has the rels and names of all links and actions. Plain HAL cannot tell them apart.
 */

import { childrenOf, dataOf } from './xml.js';

export const TYPES = {
  han: 'application/vnd.han+json',
  siren: 'application/vnd.siren+json',
  hal: 'application/hal+json',
  'hal-forms': 'application/prs.hal-forms+json',
  'collection-json': 'application/vnd.collection+json',
  'json-api': 'application/vnd.api+json',
  hydra: 'application/ld+json',
  ion: 'application/ion+json',
  atom: 'application/atom+xml',
  'hal-xml': 'application/hal+xml',
};

/** The formats that are on by default. */
export const FORMATS = ['han', 'siren', 'hal', 'hal-forms'];

const push = (table, key, value) => (table[key] ??= []).push(value);
const list = (value) => [value].flat();

function resource(data, fill) {
  const it = { data, links: {}, actions: {}, embedded: {} };
  fill(it);
  const hrefs = { ...it.links };
  for (const [name, action] of Object.entries(it.actions)) hrefs[name] = [action.href];
  return {
    ...it,
    items: it.embedded.item ?? [],
    offers: Object.keys(hrefs).sort(),
    href: (rel) => hrefs[rel]?.[0],
  };
}

function han({ value, transitions, custom }) {
  return resource(value, ({ links, actions, embedded }) => {
    for (const { rel, href, verbs, type, params } of transitions) {
      if (verbs[0] === 'GET' && type === 'hard') push(links, rel, href);
      else actions[rel] = { method: verbs[0], href, values: params };
    }
    for (const [rel, members] of Object.entries(custom.embedded ?? {})) {
      embedded[rel] = list(members).map(han);
    }
  });
}

function siren(entity) {
  return resource(entity.properties, ({ links, actions, embedded }) => {
    for (const { rel, href } of entity.links) push(links, rel[0], href);
    for (const sub of entity.entities ?? []) {
      if (sub.href) push(links, sub.rel[0], sub.href);
      else push(embedded, sub.rel[0], siren(sub));
    }
    for (const { name, method, href, fields = [] } of entity.actions) {
      const values = Object.fromEntries(fields.map((field) => [field.name, field.value]));
      actions[name] = { method, href, values };
    }
  });
}

function hal({ _links, _embedded = {}, _templates = {}, ...data }) {
  return resource(data, ({ links, actions, embedded }) => {
    for (const [rel, members] of Object.entries(_embedded)) embedded[rel] = list(members).map(hal);
    for (const [rel, members] of Object.entries(_links)) {
      const inline = embedded[rel]?.map((it) => it.href('self')) ?? [];
      for (const { href, templated } of list(members)) {
        if (templated) actions[rel] = { method: 'GET', href: href.replace(/\{.*/, '') };
        else if (!inline.includes(href)) push(links, rel, href);
      }
    }
    for (const [name, { method, target, properties }] of Object.entries(_templates)) {
      const values = Object.fromEntries(properties.map((it) => [it.name, it.value]));
      actions[name] = { method, href: target, values };
    }
  });
}

function addControls({ links, actions }, controls = []) {
  for (const { rel, method, href, values, fields } of controls) {
    if (fields) actions[rel] = { method, href, values };
    else push(links, rel, href);
  }
}

function collectionJson({ collection }, isList) {
  const item = ({ href, data, links = [], actions }) =>
    resource(Object.fromEntries(data.map((it) => [it.name, it.value])), (it) => {
      if (href) push(it.links, 'self', href);
      addControls(it, [...links, ...(actions ?? [])]);
    });
  if (!isList) return item(collection.items[0]);
  return resource(collection.page ?? {}, (it) => {
    addControls(it, [...collection.links, ...(collection.actions ?? [])]);
    it.embedded.item = collection.items.map(item);
  });
}

function jsonApi({ data, included = [], links, meta: { transitions, ...meta } = {} }) {
  const waiting = new Map(included.map((it) => [`${it.type} ${it.id}`, it]));
  const one = ({ attributes, relationships = {}, links, meta }) =>
    resource(attributes, (it) => {
      if (links) push(it.links, 'self', links.self);
      addControls(it, meta?.transitions);
      for (const [rel, { data, meta }] of Object.entries(relationships)) {
        const found = list(data ?? []).flatMap(({ type, id }) => {
          const inner = waiting.get(`${type} ${id}`);
          return waiting.delete(`${type} ${id}`) ? one(inner) : [];
        });
        if (found.length > 0) it.embedded[rel] = found;
        else if (meta) push(it.links, rel, meta.href);
      }
    });
  if (!Array.isArray(data)) return one(data);
  return resource(meta, (it) => {
    for (const [rel, href] of Object.entries(links)) push(it.links, rel, href);
    addControls(it, transitions);
    it.embedded.item = data.map(one);
  });
}

function hydra(node) {
  const data = {};
  return resource(data, ({ links, actions, embedded }) => {
    const operate = (href, operations = []) => {
      for (const it of operations)
        actions[it['schema:name']] = { method: it['hydra:method'], href };
    };
    if (node['@id']) push(links, 'self', node['@id']);
    operate(node['@id'], node['hydra:operation']);
    for (const [key, it] of Object.entries(node['hydra:view'] ?? {})) {
      if (key.startsWith('hydra:'))
        push(links, key.slice(6).replace('previous', 'prev'), it['@id']);
    }
    if (node['hydra:member']) embedded.item = node['hydra:member'].map(hydra);
    if (node['hydra:search'])
      actions.list = {
        method: 'GET',
        href: node['hydra:search']['hydra:template'].replace(/\{.*/, ''),
      };
    for (const [key, value] of Object.entries(node).filter(([it]) => !/^@|^hydra:/.test(it))) {
      const [first] = list(value);
      if (first?.['hydra:template'])
        actions[key] = { method: 'GET', href: first['hydra:template'].replace(/\{.*/, '') };
      else if (!first?.['@id'] && !first?.['@type']) data[decodeURIComponent(key)] = value;
      else {
        for (const it of list(value)) {
          if (it['@type']) push(embedded, key, hydra(it));
          else if (it['hydra:operation']) operate(it['@id'], it['hydra:operation']);
          else push(links, key, it['@id']);
        }
      }
    }
  });
}

function ion({ value: items, ...members }) {
  const data = {};
  return resource(data, ({ links, actions, embedded }) => {
    if (items) embedded.item = items.map(ion);
    for (const [key, member] of Object.entries(members)) {
      if (member?.method) actions[key] = { method: member.method, href: member.href };
      else if (member?.href || member?.self || member?.value) {
        for (const it of member.value ?? [member]) {
          if (it.href) push(links, key, it.href);
          else push(embedded, key, ion(it));
        }
      } else data[key] = member;
    }
  });
}

function atom(root) {
  const element = root.name === 'service' ? root.children[0] : root;
  const [content] = childrenOf(element, 'content');
  const data = (content?.children[0] ?? childrenOf(element, 'meta')[0])?.children ?? [];
  return resource(dataOf(data), ({ links, actions, embedded }) => {
    for (const { attributes } of childrenOf(element, 'link'))
      push(links, attributes.rel.replace('previous', 'prev'), attributes.href);
    for (const { attributes } of childrenOf(element, 'collection'))
      if (root !== element) push(links, attributes.href.split('/').at(-1), attributes.href);
    for (const { attributes } of childrenOf(element, 'action'))
      actions[attributes.name] = attributes;
    if (root.name === 'feed') embedded.item = childrenOf(root, 'entry').map(atom);
  });
}

function halXml({ attributes: { href: self }, children }) {
  const controls = (name) => children.filter((it) => it.name === name && it.attributes.rel);
  const data = dataOf(children.filter((it) => !it.attributes.rel));
  return resource(data, ({ links, actions, embedded }) => {
    if (self) push(links, 'self', self);
    for (const it of Array.isArray(data.items) && controls('resource').length === 0
      ? data.items
      : [])
      push(
        embedded,
        'item',
        resource(it, () => undefined),
      );
    for (const it of controls('resource')) push(embedded, it.attributes.rel, halXml(it));
    for (const { rel, href, templated } of controls('link').map((it) => it.attributes)) {
      if (templated) actions[rel] = { method: 'GET', href: href.replace(/\{.*/, '') };
      else if (!embedded[rel]?.some((it) => it.href('self') === href)) push(links, rel, href);
    }
  });
}

export function read(format, body) {
  if (format === 'atom' || format === 'hal-xml') return (format === 'atom' ? atom : halXml)(body);
  if (format === 'collection-json') {
    const { href, links, items } = body.collection;
    const self = links.find((it) => it.rel === 'self')?.href;
    return collectionJson(body, self === href && !(items.length === 1 && items[0].href === self));
  }
  if (format !== 'han') return ({ siren, hydra, ion, 'json-api': jsonApi }[format] ?? hal)(body);
  if (body.resource_type === 'object') return han(body.resource);
  const { transitions, page = {} } = body.custom;
  return han({ value: page, transitions, custom: { embedded: { item: body.resource } } });
}

/** An instance of a class with these values. */
export const make = (type, values) => Object.assign(new type(), values);
