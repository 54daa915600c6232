import fc from 'fast-check';
import { DocumentError, parse, ResponseError } from 'nestjs-hypermedia/client';
import { readError } from '../../libs/client/src/read.js';
import { FORMATS, TYPES } from '../support/read.js';
import { serve } from '../support/server.js';
import { parcelsModule } from './app.js';
import { attempt, fuzz, unlessItHangs } from './fuzz.js';
import { jsonOf, mutated, mutatedJson, nested, word } from './mutations.js';

const names = word(
  '_links _embedded _templates curies self href templated name rel class entities links actions fields ' +
    'properties options inline selectedValues value type method target headers resource custom ' +
    'embedded transitions params verbs errors message pointer',
);
const values = jsonOf(
  names,
  word('self a:b /a /a{?b,c*} {rel} http://[ GET hard number checkbox [1]'),
);

// What the server really writes is the grammar.
const written = { errors: [] };
beforeAll(async () => {
  const rels = { base: 'https://example.test/rels/', curie: 'a' };
  const server = await serve('express', { module: parcelsModule({ rels }) });
  for (const accept of FORMATS) {
    written[accept] = [];
    for (const path of ['/', '/parcels?depth=0', '/parcels/1?depth=1'])
      written[accept].push((await server.get(path, accept)).json);
    written.errors.push((await server.call('/parcels', { method: 'POST', accept, body: {} })).json);
  }
});

function textsOf(key) {
  const texts = mutatedJson(
    fc.nat(11).map((i) => written[key][i % written[key].length]),
    names,
    values,
  );
  return fc.oneof({ arbitrary: texts, weight: 4 }, mutated(texts));
}

const url = fc.constantFrom(undefined, 'http://example.test/a', 'no URL');

for (const format of FORMATS) {
  const type = fc.constantFrom(undefined, TYPES[format], TYPES.siren, TYPES.hal);
  fuzz(
    `${format} is read, or refused with a DocumentError`,
    fc.tuple(textsOf(format), fc.record({ url, type })),
    ([text, options]) => {
      const resource = attempt(
        () => parse(text, options),
        (error) => error instanceof DocumentError,
      );
      if (!resource) return;
      const words = [
        ...resource.links.flatMap((it) => [it.href, it.rel]),
        ...resource.actions.flatMap((it) => [
          it.href,
          it.name,
          it.method,
          ...it.fields.map(({ name }) => name),
        ]),
      ];
      expect(words.filter((it) => typeof it !== 'string')).toEqual([]);
      expect(resource.actions.every((it) => resource.can(it.name))).toBe(true);
    },
  );
}

fuzz('any error body gives a ResponseError', textsOf('errors'), (text) => {
  const error = readError(400, text);
  expect(error).toBeInstanceOf(ResponseError);
  expect(error.fields.filter((it) => typeof it.message !== 'string')).toEqual([]);
});

describe('an outsize document', () => {
  const many = (make) => Array.from({ length: 100_000 }, (_, i) => make(i));

  it.each([
    ['HAL', `${'{"_embedded":{"a":'.repeat(5000)}{}${'}}'.repeat(5000)}`],
    ['Siren', `${'{"entities":['.repeat(5000)}${']}'.repeat(5000)}`],
    [
      'the params of a HAN link',
      `{"han_version":"1.0","resource":{"transitions":[{"type":"hard","href":"/","params":{"a":${nested(50_000)}}}]}}`,
    ],
  ])('is refused for its depth in %s', (_name, text) => {
    expect(() => parse(text)).toThrow('The document is more than 100 levels deep.');
  });

  it('is read, with many CURIEs for many members', () => {
    const curies = many((i) => ({ name: `c${i}`, href: '/{rel}' }));
    const document = { _links: { curies }, _embedded: { 'c99999:a': many(() => ({})) } };
    expect(unlessItHangs(() => parse(document)).embedded.a).toHaveLength(100_000);
  });

  it('is read, with many links before the target of many forms', () => {
    const _links = { a: many(() => ({ href: 'a:' })), self: { href: 'a:' } };
    const _templates = Object.fromEntries(many((i) => [i, {}]));
    expect(unlessItHangs(() => parse({ _links, _templates })).actions).toHaveLength(100_000);
  });
});
