import fc from 'fast-check';
import { TYPES } from '../support/read.js';
import { mediaType } from './headers.js';
import {
  joined,
  jsonOf,
  maybe,
  mutated,
  mutatedJson,
  nested,
  row,
  trap,
  word,
} from './mutations.js';

const FIELDS = word(
  'name weight fragile speed due tags address city lines count extra ownerId owner picture _links href',
);
const segment = fc.oneof({ arbitrary: FIELDS, weight: 2 }, { arbitrary: trap, weight: 1 });
const step = fc.oneof(
  row('.', segment),
  row('[', maybe(segment), ']'),
  word('.constructor.prototype'),
);
const name = row(segment, maybe(joined(step, '', 3)));
const plain = word(
  'a 2 -0 1e3 on false slow 1.000 9007199254740993 2026-01-01T00:00 2026-02-30 0000-01-01T00:00+99 /parcels/1 /parcels/%E0 http://[/ QUJD data:image/png;base64,QUJD',
);
const value = jsonOf(FIELDS, plain);
const text = fc.oneof(
  { arbitrary: mutated(plain), weight: 6 },
  { arbitrary: value.map((it) => JSON.stringify(it)), weight: 6 },
  fc.constantFrom('', nested(200), nested(2500), nested(200, 'a'), '{"\\u005f_proto__":{"a":1}}'),
);

/** Mostly nothing, else the hidden field of an edit form. */
const initialValues = fc.oneof(
  { arbitrary: fc.constant([]), weight: 2 },
  fc
    .array(fc.oneof(fc.tuple(FIELDS), fc.tuple(FIELDS, value), value), { maxLength: 3 })
    .map((it) => [['_hypermedia', JSON.stringify(it)]]),
);

/** A form's fields: those that make it valid, and then others. */
export const pairs = fc
  .tuple(fc.array(fc.tuple(fc.oneof(FIELDS, name), text), { maxLength: 4 }), initialValues)
  .map(([others, initial]) => [['name', 'a'], ...others, ...initial]);

export const relatedUrl = mutated(
  row(
    word('http://a.test http://a.test:81 https://a.test //b.test http://a.test@b.test /'),
    word('/parcels/ /parcels/ /PARCELS/ /x/../parcels/ /parcels// /x/parcels/'),
    fc.oneof(word('1 1/ 1?a 1#a %31 %E0 .. unchecked 1/scan'), trap),
  ),
);

const encoded = (entries) => new URLSearchParams(entries).toString();
export const form = mutated(pairs.map(encoded));

const PARCEL = {
  name: 'a',
  weight: 2,
  fragile: true,
  speed: 'slow',
  tags: ['a'],
  address: { city: 'Oslo' },
  lines: [{ count: 1 }],
  extra: { a: 1 },
  picture: 'QUJD',
};
const names = fc.oneof(
  name,
  word('data attributes relationships type id template value @id @value mediatype'),
);
const changed = (documents) => mutatedJson(documents, names, value);
const jsonApi = (id) => ({
  data: {
    type: 'parcel',
    id,
    attributes: PARCEL,
    relationships: { owner: { data: { type: 'parcel', id: '1' } } },
  },
});

/** Collection+JSON's entries, of which some name a member of an earlier one's value. */
const entries = fc
  .array(fc.tuple(name, value, maybe(step), value), { maxLength: 3 })
  .map((all) =>
    all.flatMap(([name, value, step, inner]) => [
      { name, value },
      ...(step ? [{ name: name + step, value: inner }] : []),
    ]),
  );

/** JSON texts by media type. */
export const documents = {
  'application/json': changed(fc.constant(PARCEL)),
  [TYPES['json-api']]: changed(fc.constantFrom(jsonApi(undefined), jsonApi('1'))),
  [TYPES['collection-json']]: changed(
    entries.map((it) => ({ template: { data: [{ name: 'name', value: 'a' }, ...it] } })),
  ),
  [TYPES.hydra]: changed(
    fc.constant({
      '@context': {},
      ...PARCEL,
      weight: { '@value': 2 },
      owner: { '@id': '/parcels/1' },
    }),
  ),
  [TYPES.ion]: changed(
    fc.constant({ ...PARCEL, picture: { mediatype: 'image/png', value: 'QUJD' } }),
  ),
};

const attribute = word(
  'type="array" type="object" type="number" type="boolean" nil="true" json="1" json="&quot;a&quot;" name="__proto__" rel="owner" href="/parcels/1" xmlns="urn:x" a:b="c"',
);
const characters = fc.oneof(
  plain,
  word('&amp; &#0; &a; <![CDATA[<]]> <!--a--> <?a?>'),
  fc.constant(''),
);
const { elements } = fc.letrec((tie) => ({
  elements: fc
    .array(
      fc.tuple(
        fc.oneof(
          FIELDS,
          FIELDS,
          word('item property link __proto__ constructor prototype address.city'),
        ),
        fc.oneof(fc.constant(''), fc.constant(''), attribute),
        fc.oneof({ maxDepth: 3 }, characters, tie('elements')),
      ),
      { maxLength: 2 },
    )
    .map((all) =>
      all
        .map(([name, attribute, content]) => `<${name} ${attribute}>${content}</${name}>`)
        .join(''),
    ),
}));
const prolog = fc.oneof(
  { arbitrary: fc.constant(''), weight: 4 },
  row(
    '<?xml version="',
    word('1.0 1.1 2'),
    '" encoding="',
    word('UTF-8 utf-16 latin1 gbk replacement x'),
    '"?>',
  ),
  fc.constantFrom('\uFEFF', '<!DOCTYPE a [<!ENTITY a "b">]>'),
);
const inXml = (start, end) => row(prolog, `${start}<name>a</name>`, elements, end);

/** XML texts by media type. */
export const xmlDocuments = {
  'application/xml': inXml('<parcel>', '</parcel>'),
  [TYPES['hal-xml']]: inXml('<resource rel="self">', '</resource>'),
  [TYPES.atom]: inXml(
    '<entry xmlns="http://www.w3.org/2005/Atom"><title>b</title><content type="application/xml"><parcel xmlns="" readOnly="owner" title="a">',
    '</parcel></content></entry>',
  ),
};

const file = row(
  word('picture picture other'),
  '"; filename',
  word('="a.png" ="" ="../é" *=utf-8\'\'%ff'),
  maybe(row('\r\nContent-Type: ', word('image/png text/plain é'))),
  maybe(word('base64 x').map((it) => `\r\nContent-Transfer-Encoding: ${it}`)),
  '\r\n\r\nQUJD',
);

const textHeader = fc.oneof(
  { arbitrary: fc.constant(''), weight: 3 },
  row(
    '\r\nContent-Type: text/plain; charset=',
    word('utf-8 "latin1" utf-16le shift_jis replacement x'),
  ),
);

/** A multipart body whose boundary is `XyZ`. */
export const multipart = mutated(
  fc.tuple(pairs, fc.array(file, { maxLength: 2 }), textHeader).map(([fields, files, header]) => {
    const parts = [...fields.map(([name, text]) => `${name}"${header}\r\n\r\n${text}`), ...files];
    return `${parts.map((it) => `--XyZ\r\nContent-Disposition: form-data; name="${it}\r\n`).join('')}--XyZ--\r\n`;
  }),
);

const number = word('0 1 2 11 -1 1.5 1e21 9007199254740993 x');
const path = joined(fc.oneof(word('children children owner'), trap), '.');
const option = fc.oneof(
  fc.tuple(word('page size depth cursor page[number] page[size] page[limit] page[cursor]'), number),
  fc.tuple(word('tf context accept-language'), fc.oneof(word('plain de {a} "&#'), trap)),
  fc.tuple(word('fields'), joined(name, ',')),
  fc.tuple(word('choices'), fc.oneof(word('edit:speed edit:'), trap)),
  fc.tuple(word('include include sort'), joined(path, ',', 2)),
  fc.tuple(row('fields[', fc.oneof(word('parcel'), trap), ']'), joined(segment, ',')),
  fc.tuple(word('accept'), fc.oneof(mediaType, word('hal json-api html'), trap)),
  fc.tuple(fc.oneof(name, row('filter[', name, ']')), text),
);

/** A query string that can stand in a request line. */
export const query = mutated(fc.array(option, { maxLength: 3 }).map(encoded)).map((it) =>
  it.replace(/[^!-~]/g, '+').slice(0, 15_000),
);
