import fc from 'fast-check';
import { Client } from 'nestjs-hypermedia/client';
import { TYPES } from '../support/read.js';
import {
  changed,
  changes,
  comparable,
  inZone,
  isBlankAgain,
  PATHS,
  store,
  tasks,
  tasksApp,
  unfit,
  ZONES,
} from '../support/round-trip.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';
import { toXml } from '../support/xml.js';

const RUNS = runs(4, 30);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_221);
const FORM = 'application/x-www-form-urlencoded';

const byName = (fields, valueOf) => Object.fromEntries(fields.map((it) => [it.name, valueOf(it)]));
const nested = (values) =>
  Object.entries(values).reduce((all, [name, value]) => {
    const [key, inner] = name.split('.');
    return { ...all, [key]: inner ? { ...all[key], [inner]: value } : value };
  }, {});

/** As a browser would: a blank for what has no value, and nothing for a list with nothing selected. */
const formEncoded = (values, lists) =>
  new URLSearchParams(
    Object.entries(values).flatMap(([name, value]) =>
      lists.includes(name)
        ? (value ?? []).map((it) => [name, it])
        : [[name, typeof value === 'object' && value ? JSON.stringify(value) : (value ?? '')]],
    ),
  ).toString();

/** For each format, what its specification has a client send for the form, with one value set. */
const SUBMISSIONS = {
  han({ resource }, change) {
    const { params } = resource.transitions.find((it) => it.rel === 'edit');
    const set = nested(change);
    return {
      body: { ...params, ...set, ...(set.place && { place: { ...params.place, ...set.place } }) },
    };
  },
  siren({ actions: [{ type, fields }] }, change) {
    const values = byName(fields, ({ type, value }) => {
      const selected =
        Array.isArray(value) && value.filter((it) => it.selected).map((it) => it.value);
      return !selected ? value : type === 'radio' || selected.length === 0 ? selected[0] : selected;
    });
    const all = { ...values, ...change };
    return { type, body: type === FORM ? formEncoded(all, ['tags']) : all };
  },
  'hal-forms'({ _templates: { edit } }, change) {
    const { contentType: type, properties } = edit;
    const values = byName(properties, ({ value, options }) =>
      options
        ? options.selectedValues?.filter((it) => options.inline.some((own) => own.value === it))
        : value,
    );
    const all = { ...values, ...change };
    const lists = properties
      .filter((it) => it.options && Array.isArray(all[it.name]))
      .map((it) => it.name);
    return { type, body: type === FORM ? formEncoded(all, lists) : all };
  },
  'collection-json'({ collection }, change) {
    // The format's own template is for PUT.
    const [{ fields, values }] = collection.items[0].actions;
    const template = collection.template ?? {
      data: fields.map(({ name }) => ({ name, value: values[name] ?? undefined })),
    };
    const data = template.data.map((it) => {
      const value = it.name in change ? change[it.name] : it.value;
      return {
        name: it.name,
        value: typeof value === 'object' && value ? JSON.stringify(value) : value,
      };
    });
    return { type: TYPES['collection-json'], body: { template: { data } } };
  },
  'json-api'({ data: { type, id, meta } }, change) {
    const { values } = meta.transitions.find((it) => it.rel === 'edit');
    const attributes = nested({ ...values, ...change });
    return { type: TYPES['json-api'], body: { data: { type, id, attributes } } };
  },
  hydra({ 'hydra:operation': [{ 'hydra:expects': expects }] }, change) {
    const values = expects['hydra:supportedProperty'].map((it) => [
      it['hydra:property'],
      it['schema:defaultValue'],
    ]);
    return { type: TYPES.hydra, body: { ...Object.fromEntries(values), ...change } };
  },
  atom(_, change, entry) {
    const [[name, value] = []] = Object.entries(change);
    const [key, inner] = name?.split('.') ?? [];
    const set = (text, tag, content) =>
      text.replace(
        new RegExp(`<${tag}(?: [^>]*)?/>|<${tag}(?: [^>]*)?>[^]*?</${tag}>|(?=</(?:task|place)>$)`),
        () => content,
      );
    const edited = (task) =>
      !inner
        ? set(task, key, toXml({ [key]: value }))
        : task.includes('<place>')
          ? task.replace(/<place>[^]*<\/place>/, (it) => set(it, inner, toXml({ [inner]: value })))
          : set(task, key, toXml({ [key]: { [inner]: value } }));
    // A step has a count too.
    const apart = (task) => {
      const [steps = ''] = (key !== 'steps' && /<steps[^]*<\/steps>/.exec(task)) || [];
      return edited(task.replace(steps, '')).replace(/(?=<\/task>$)/, () => steps);
    };
    return { type: TYPES.atom, body: name ? entry.replace(/<task [^]*<\/task>/, apart) : entry };
  },
  ion({ edit }, change) {
    return { type: TYPES.ion, body: { ...byName(edit.value, (it) => it.value), ...change } };
  },
};

/** HAN's params are `null` for what a resource lacks, and JSON-LD's absence is its `null`. */
const withoutNulls = (task) => JSON.parse(JSON.stringify(task, (_, it) => it ?? undefined));

onPlatforms((platform) => {
  describe.each(ZONES)('in %s', (zone) => {
    inZone(zone);
    let server;
    beforeAll(async () => (server = await serve(platform, tasksApp())));

    const holds = (submit, isNullAbsent, stored = unfit) => {
      const same = isNullAbsent ? withoutNulls : comparable;
      const property = async (path, task, change, odd) => {
        store.task = task;
        await submit(path, {});
        expect(same(store.task)).toEqual(same(task));

        // They are left out, so a PATCH keeps them. This PUT keeps nothing that it does not get.
        store.task = { ...task, ...odd };
        await submit(path, {});
        const left = Object.entries(odd).map(([key, it]) => [
          key,
          path.startsWith('put') ? undefined : it,
        ]);
        expect(same(store.task)).toEqual(same({ ...task, ...Object.fromEntries(left) }));
        if (isBlankAgain(task, change)) return;
        store.task = task;
        await submit(path, { [change[0]]: change[1] });
        expect(same(store.task)).toEqual(same(changed(task, change)));
      };
      const seed = SEED + ZONES.indexOf(zone) + 2 * Number(platform === 'express');
      return fc.assert(
        fc.asyncProperty(fc.constantFrom(...PATHS), tasks, changes, stored, property),
        {
          seed,
          numRuns: RUNS,
        },
      );
    };

    it.each(Object.keys(SUBMISSIONS))(
      'an edit form in %s changes nothing but what was changed in it',
      (format) =>
        holds(
          async (path, change) => {
            const { json, text: source } = await server.get(`/${path}/1`, format);
            const { type = 'application/json', body } = SUBMISSIONS[format](json, change, source);
            const method = path.split('-')[0].toUpperCase();
            const request = { method, accept: format, body, headers: { 'content-type': type } };
            const { status, text } = await server.call(`/${path}/1`, request);
            expect(status === 200 || text).toBe(true);
            // An entry is the resource's own document, and no form.
          },
          ['han', 'hydra'].includes(format),
          format === 'atom' ? fc.constant({}) : unfit,
        ),
      600_000,
    );

    it.each(['han', 'siren', 'hal-forms'])(
      'the same goes for the client, over %s',
      (format) =>
        holds(async (path, change) => {
          const client = new Client(server.url, { accept: TYPES[format] });
          await (await client.get({ url: `/${path}/1` })).submit('edit', change);
        }, format === 'han'),
      600_000,
    );
  });
});
