/*
 * Reads any format into one shape, so that a test can say what it expects once:
 * { data, links: { rel: [href] }, actions: { name: { method, href, values } }, embedded, items }.
 * `offers` has the rels and names of all links and actions. Plain HAL cannot tell them apart.
 */

export const TYPES = {
  han: 'application/vnd.han+json',
  siren: 'application/vnd.siren+json',
  hal: 'application/hal+json',
  'hal-forms': 'application/prs.hal-forms+json',
};

export const FORMATS = Object.keys(TYPES);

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

export function read(format, body) {
  if (format === 'siren') return siren(body);
  if (format !== 'han') return hal(body);
  if (body.resource_type === 'object') return han(body.resource);
  const { transitions, page = {} } = body.custom;
  return han({ value: page, transitions, custom: { embedded: { item: body.resource } } });
}

/** An instance of a class with these values. */
export const make = (type, values) => Object.assign(new type(), values);
