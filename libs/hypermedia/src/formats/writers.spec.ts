import fc from 'fast-check';
import { hal, halForms, han, siren } from '../index.js';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'"\\/\n\0\u2028<é{}:,', '\ud800', '\udfff') }),
);
const key = text.filter((it) => !/^_(?:_proto__|links|embedded|templates)$/.test(it));
const data = fc.dictionary(key, fc.oneof(text, fc.jsonValue()), { noNullPrototype: true });

/** A response with one text in every place that takes a user's. */
function representation(words, data, mediaType) {
  const href = 'http://a.test/a';
  const relation = {
    name: `r${words}`,
    uri: words,
    curie: `r${words}`,
    many: false,
    title: words,
    label: words,
    extensions: { x: words },
  };
  const field = {
    name: 'f',
    title: words,
    type: 'text',
    valueType: 'string',
    required: false,
    multiple: false,
  };
  const form = {
    name: words,
    title: words,
    relation,
    method: 'PUT',
    type: 'soft',
    contentType: 'application/json',
    fields: [field],
  };
  const node = {
    kind: { name: words, slug: words, title: words },
    data,
    links: [{ relation, href }],
    actions: [{ form, href, values: { f: words }, headers: { a: words } }],
    embedded: [],
    toMany: [],
  };
  const request = { name: words, title: words, method: 'GET', href, params: () => data };
  return {
    mediaType,
    api: { version: words },
    request,
    root: { ...node, embedded: [{ relation, members: [node] }] },
  };
}

const stateOf = (resource) =>
  Object.fromEntries(
    Object.entries(resource).filter(
      ([name]) => !['_links', '_embedded', '_templates'].includes(name),
    ),
  );

/** Each format, with where it puts the root's data, the embedded data, and some of the texts. */
const FORMATS = [
  [
    han(),
    ({ resource: it }, rel) => [
      it.value,
      it.custom.embedded[rel].value,
      it.name,
      it.transitions[0].name,
      it.transitions[1].params.f,
    ],
  ],
  [
    siren(),
    (it) => [
      it.properties,
      it.entities[0].properties,
      it.title,
      it.links[0].x,
      it.actions[0].fields[0].value,
    ],
  ],
  [
    hal(),
    (it, rel) => [
      stateOf(it),
      stateOf(it._embedded[rel]),
      it._links[rel][0].title,
      it._links[rel][0].x,
      it._links[rel][1].headers.a,
    ],
  ],
  [
    halForms(),
    (it, rel) => [
      stateOf(it),
      stateOf(it._embedded[rel]),
      it._links[rel].title,
      Object.keys(it._templates)[0],
      Object.values(it._templates)[0].properties[0].value,
    ],
  ],
];

it.each(FORMATS.map(([format, pick]) => [format.name, format, pick]))(
  '%s is valid JSON with the same values, for any text',
  (_name, format, pick) => {
    const property = fc.property(text, data, (words, values) => {
      // As bytes, where half a surrogate pair that was not escaped would be lost.
      const bytes = Buffer.from(format.write(representation(words, values, format.mediaTypes[0])));
      const expected = JSON.stringify([values, values, words, words, words]);
      expect(JSON.stringify(pick(JSON.parse(bytes.toString()), `r${words}`))).toBe(expected);
    });
    fc.assert(property, { seed: 20_261_220, numRuns: 1000 });
  },
);

it('writes a list of any length whole', () => {
  const { root, ...envelope } = representation(
    'x',
    { text: 'é'.repeat(1000) },
    'application/hal+json',
  );
  const items = Array.from({ length: 500 }, (_, id) => ({ ...root, data: { ...root.data, id } }));
  const { _embedded } = JSON.parse(hal().write({ ...envelope, root: { ...root, items } }));
  expect(_embedded.item.map((it) => it.id)).toEqual(items.map((it) => it.data.id));
});
