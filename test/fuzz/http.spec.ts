import fc from 'fast-check';
import { onPlatforms, serve } from '../support/server.js';
import { parcelsModule } from './app.js';
import { documents, form, multipart, query, xmlDocuments } from './bodies.js';
import { fuzzRequests } from './fuzz.js';
import {
  accept,
  acceptLanguage,
  conditions,
  contentType,
  mediaType,
  proxyHeaders,
} from './headers.js';
import { mutated, word } from './mutations.js';

const reads = word('/ /parcels /parcels/1 /parcels/2 /reference /nowhere');
const writes = fc.constantFrom(
  ['POST', '/parcels'],
  ['PATCH', '/parcels/1'],
  ['POST', '/parcels'],
  ['PATCH', '/parcels/1'],
  ['POST', '/parcels/open'],
  ['PUT', '/parcels/1/scan'],
);
const mostly = (usual, other) => fc.oneof({ arbitrary: usual, weight: 4 }, other);

const get = (path, headers, accept = mediaType) => fc.record({ path, headers, accept });
const write = (type, body) =>
  fc
    .tuple(
      writes,
      mediaType,
      mostly(fc.constant(type), contentType(type)),
      body,
      mostly(word('utf8'), word('latin1 utf16le')),
    )
    .map(([[method, path], accept, type, body, encoding]) => ({
      method,
      path,
      accept,
      body,
      encoding,
      headers: { 'content-type': type, connection: 'keep-alive' },
    }));

const REQUESTS = {
  Accept: get(reads, fc.constant({}), accept),
  'Accept-Language': get(reads, fc.record({ 'accept-language': acceptLanguage })),
  'Host and proxy headers': fc.oneof(
    get(reads, proxyHeaders),
    fc.record({
      method: word('POST'),
      path: word('/parcels'),
      body: word('{"name":"a"} {}'),
      headers: proxyHeaders,
      accept: mediaType,
    }),
  ),
  'conditional headers': fc
    .tuple(get(word('/parcels/1'), conditions), word('GET HEAD PATCH'))
    .map(([it, method]) => ({
      ...it,
      method,
      body: method === 'PATCH' ? '{"name":"a"}' : undefined,
    })),
  'query options': get(
    fc.tuple(word('/parcels /parcels/1 /parcels/unchecked'), query).map((it) => it.join('?')),
    fc.constant({}),
    fc.oneof(mediaType, word('application/vnd.api+json')),
  ),
  forms: write('application/x-www-form-urlencoded', form),
  multipart: write('multipart/form-data; boundary=XyZ', multipart),
  ...Object.fromEntries(
    Object.entries({ ...documents, ...xmlDocuments }).map(([type, text]) => [
      type,
      write(type, mostly(text, mutated(text))),
    ]),
  ),
};

onPlatforms((platform) => {
  let servers;
  beforeAll(async () => {
    servers = [
      await serve(platform, { module: parcelsModule() }),
      await serve(platform, {
        module: parcelsModule({
          trustProxy: true,
          languages: ['en', 'de-CH'],
          maxInlineChoices: 1,
        }),
      }),
    ];
  });

  describe.each(Object.entries(REQUESTS))('%s', (_name, requests) => {
    fuzzRequests(
      'gets a well-formed answer, and no 5xx',
      fc.tuple(requests, fc.nat(1)),
      async ([{ path, body, encoding, ...request }, index]) => {
        const { call, logs } = servers[index];
        logs.error.length = 0;
        const response = await call(path, {
          ...request,
          body: body && Buffer.from(body, encoding),
        });
        // A writer that fails on an error is logged, and Nest's own answer keeps the status.
        expect(logs.error.map((it) => it?.stack ?? it)).toEqual([]);
        expect(response.status).toBeLessThan(500);
        if (/(?:json|xml)$/.test(response.type) && response.text !== '')
          expect(response.json).toBeDefined();
        return response.status < 400;
      },
    );
  });
});
