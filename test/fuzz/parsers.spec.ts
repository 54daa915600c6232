import { isUtf8 } from 'node:buffer';
import { EventEmitter } from 'node:events';
import { parse, unescapeBuffer } from 'node:querystring';
import { HttpException } from '@nestjs/common';
import fc from 'fast-check';
import { allFormats, InputError, jsonApi } from 'nestjs-hypermedia';
import { baseOf } from '../../libs/hypermedia/src/negotiation/base-url.js';
import { isUnchanged } from '../../libs/hypermedia/src/rules/preconditions.js';
import { APPLICATION } from '../../libs/hypermedia/src/http/error-response.js';
import { chooseLanguage } from '../../libs/hypermedia/src/negotiation/language.js';
import { parsePreferences } from '../../libs/hypermedia/src/support/weighted-list.js';
import { coerce } from '../../libs/hypermedia/src/input/coerce.js';
import { parseMultipart } from '../../libs/hypermedia/src/input/multipart.js';
import { routeInputsOf } from '../../libs/hypermedia/src/input/route-inputs.js';
import { checkLimits } from '../../libs/hypermedia/src/input/limits.js';
import { refusePoisoned } from '../../libs/hypermedia/src/input/poisoning.js';
import { BodyProbe } from '../../libs/hypermedia/src/platform/body-probe.js';
import { create } from '../support/server.js';
import { parcelsModule } from './app.js';
import { documents, form, multipart, query, relatedUrl } from './bodies.js';
import { attempt, fuzz, isPoisoned } from './fuzz.js';
import { accept, acceptLanguage, conditions, proxyHeaders } from './headers.js';
import { word } from './mutations.js';

const isRefusal = (error) =>
  (error instanceof InputError || error instanceof HttpException) &&
  error.status >= 400 &&
  error.status < 500;

const place = { base: 'http://a.test', parameter: () => undefined };
let negotiator, inputs, kind;
beforeAll(async () => {
  const { app } = await create('express', { module: parcelsModule() });
  await app.init();
  const compiled = app.getHttpServer()[APPLICATION];
  const transition = compiled.registry.transitions.find((it) => it.name === 'create');
  ({ negotiator } = compiled);
  inputs = routeInputsOf(transition, compiled.registry, () => false);
  ({ kind } = transition.owner);
});

describe('headers', () => {
  fuzz('Accept has weights from 0 to 1, and gives a type on offer or none', accept, (header) => {
    expect(parsePreferences(header).filter((it) => !(it.weight >= 0 && it.weight <= 1))).toEqual(
      [],
    );
    expect([...negotiator.variants, null]).toContain(negotiator.byHeader(header));
    expect([...negotiator.variants, null]).toContain(negotiator.byQuery(header));
  });

  fuzz('Accept-Language gives a supported language, or a clean tag', acceptLanguage, (header) => {
    expect(['en', 'de-CH']).toContain(chooseLanguage(header, ['en', 'de-CH']));
    expect(chooseLanguage(header, undefined) ?? 'none').toMatch(/^[a-z\d-]+$/i);
  });

  fuzz(
    'Host and proxy headers give a base that needs no escaping, or none',
    fc.tuple(proxyHeaders, fc.boolean()),
    ([headers, trustProxy]) => {
      const base = baseOf({ headers, protocol: 'http' }, { trustProxy });
      expect(base).toMatch(/^$|^https?:\/\/[\w.:[\]-]+(\/[\w\-.~!$&'()*+,;=:@%]+)*$/);
      expect(base === '' || URL.canParse(base)).toBe(true);
    },
  );

  fuzz('If-None-Match matches only a tag that it names', conditions, (headers) => {
    const named = headers['if-none-match'];
    const isPossible =
      named === undefined
        ? 'if-modified-since' in headers
        : named === '*' || named.includes('"1:abc"');
    expect(
      isUnchanged(headers, { etag: '"1:abc"', lastModified: new Date(1e12) }) && !isPossible,
    ).toBe(false);
  });
});

describe('bodies', () => {
  /** Reads values as a route does, and expects no new way to a prototype in them. */
  function expectSafe(sent, encoding, read?) {
    // Each style and kind of form, by the input and so the same in each run.
    const pick = Object.keys(sent ?? {}).length;
    const style = ['html', 'params', 'ion', undefined][pick % 4];
    const how = {
      encoding,
      style,
      isHypermedia: true,
      isPartial: pick % 3 === 0,
      isEdit: pick % 3 < 2,
    };
    attempt(() => {
      checkLimits(sent);
      const wasPoisoned = isPoisoned(sent);
      const values = read ? read(sent) : sent;
      if (read) refusePoisoned(values);
      if (typeof values !== 'object' || values === null || Array.isArray(values)) return;
      coerce(values, inputs, { ...how, ...place });
      checkLimits(values);
      if (!wasPoisoned) expect(isPoisoned(values)).toBe(false);
      expect(Object.getPrototypeOf(Object.getPrototypeOf(values))).toBe(null);
      JSON.stringify(values);
    }, isRefusal);
  }

  fuzz('a form is read or refused', fc.tuple(form, word('form query')), ([text, encoding]) =>
    expectSafe({ ...parse(text) }, encoding),
  );

  fuzz(
    'multipart is split or refused',
    fc.tuple(multipart, word('utf8 latin1')),
    ([text, encoding]) => {
      const bytes = Buffer.from(text, encoding);
      const parsed = attempt(
        () => parseMultipart(bytes, 'multipart/form-data; boundary=XyZ'),
        isRefusal,
      );
      if (parsed) expectSafe(parsed.fields, 'form');
    },
  );

  fuzz('a relation’s URL gives an id only if it is that resource’s own', relatedUrl, (url) => {
    const id = inputs.find((it) => it.field.name === 'ownerId').relation.idIn(url, place);
    if (id === undefined) return;
    const { origin, pathname } = new URL(url, place.base);
    const [, collection, last] = pathname.split('/');
    expect([origin, collection.toLowerCase(), decodeURIComponent(last)]).toEqual([
      place.base,
      'parcels',
      id,
    ]);
    expect(last).not.toBe('unchecked');
  });

  for (const [type, texts] of Object.entries(documents)) {
    const format = allFormats().find((it) => it.mediaTypes.includes(type));
    fuzz(
      `${type} is read or refused`,
      fc.tuple(texts, word('create update action')),
      ([text, purpose]) => {
        const submission = {
          kind,
          purpose,
          id: '1',
          fields: inputs.map((it) => it.field),
          parameters: new Map(),
        };
        expectSafe(
          JSON.parse(text),
          'json',
          format && ((body) => format.readBody(body, submission)),
        );
      },
    );
  }

  fuzz(
    'a form’s encoding is told right, wherever its chunks end',
    fc.tuple(form, fc.nat(9999)),
    ([text, at]) => {
      const bytes = Buffer.from(text);
      const request = new EventEmitter();
      BodyProbe.attach(request, true);
      request.emit('data', bytes.subarray(0, at % (bytes.length + 1)));
      request.emit('data', bytes.subarray(at % (bytes.length + 1)));
      request.emit('end');
      const decoded = unescapeBuffer(bytes.toString('latin1').replace(/%(?![\da-f]{2})/gi, '%25'));
      expect(BodyProbe.of(request).isUtf8).toBe(isUtf8(decoded) && !bytes.includes(0));
    },
  );
});

fuzz('a JSON:API query gives only the route’s keys, or is refused', query, (text) => {
  const queryKeys = ['page', 'size', 'tags'];
  const target = { kind, queryKeys, pageKeys: { page: 'page', size: 'size', cursor: 'cursor' } };
  const own = attempt(() => jsonApi().readQuery(new URLSearchParams(text), target), isRefusal);
  expect([...queryKeys, 'depth', 'accept']).toEqual(
    expect.arrayContaining([...(own?.keys() ?? [])]),
  );
});
