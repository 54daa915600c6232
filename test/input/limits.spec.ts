import { nested } from '../fuzz/mutations.js';
import { serveCapped } from '../fuzz/process.js';
import { multipart, png } from '../support/files.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, send } from '../support/server.js';

const FORM = 'application/x-www-form-urlencoded';
const TOO_DEEP = [400, 'The input is nested more than 128 levels deep.'];
const TOO_WIDE = [413, 'A form or object has more than 10000 fields.'];
const TOO_MANY_PARTS = [413, 'The body has more than 1000 parts.'];
const CREATED = [201, undefined];

const fields = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, 1]));

// A hang, or a heap that outgrows its cap, ends the process and so fails the test.
onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serveCapped(platform, { megabytes: 128, seconds: 90 })));
  afterAll(() => server.stop());

  async function outcome(path, options?) {
    const { status, json } = await send(server.url + path, { accept: 'hal', ...options });
    return [status, json.detail ?? json.message];
  }
  const post = (path, body, type = 'application/json', options?) =>
    outcome(path, {
      method: 'POST',
      body,
      headers: { 'content-type': type, connection: 'keep-alive' },
      ...options,
    });
  const upload = async (values) =>
    outcome('/parcels', { method: 'POST', ...(await multipart(values)) });

  describe('nesting', () => {
    it.each([undefined, 'a'])('may be 128 levels, and no more (key: %s)', async (key) => {
      expect(await post('/parcels/open', nested(128, key))).toEqual(CREATED);
      expect(await post('/parcels/open', nested(129, key))).toEqual(TOO_DEEP);
    });

    it.each(['application/json', ...Object.values(TYPES)])('is limited in %s', async (type) => {
      const body = type.endsWith('xml') ? '<a>'.repeat(200_000) : `{"extra":${nested(400_000)}}`;
      expect(await post('/parcels', body, type)).toEqual(TOO_DEEP);
    });

    it('is limited in JSON that a field holds as text', async () => {
      const tags = nested(6000);
      expect(await post('/parcels', `name=a&tags=${tags}`, FORM)).toEqual(TOO_DEEP);
      expect(await post('/parcels', { name: 'a', tags })).toEqual(TOO_DEEP);
      expect(await upload({ name: 'a', tags })).toEqual(TOO_DEEP);
      expect(await outcome(`/parcels?tags=${tags}`)).toEqual(TOO_DEEP);
    });

    it('is limited in JSON that is sent as a file', async () => {
      expect(await outcome('/parcels/1/scan', { method: 'PUT', body: nested(50_000) })).toEqual(
        TOO_DEEP,
      );
    });

    it('is limited for a plain caller, but only on a transition', async () => {
      const plain = (path) => post(path, nested(500, 'a'), undefined, { accept: undefined });
      expect([await plain('/parcels/open'), await plain('/parcels/untouched')]).toEqual([
        TOO_DEEP,
        CREATED,
      ]);
    });
  });

  describe('fields', () => {
    it('may be 10,000 in one object, and no more', async () => {
      expect(await post('/parcels/open', fields(10_000))).toEqual(CREATED);
      expect(await post('/parcels/open', [fields(10_001)])).toEqual(TOO_WIDE);
      expect(await post('/parcels', fields(90_000))).toEqual(TOO_WIDE);
    });

    it('are limited in a form', async () => {
      const [status] = await post('/parcels', new URLSearchParams(fields(10_001)).toString(), FORM);
      expect(status).toBe(413);
    });

    it('may have names of 1,024 characters, and no more', async () => {
      const refusal = [400, "A field's name is longer than 1024 characters."];
      expect(await post('/parcels/open', { ['a'.repeat(1024)]: 1 })).toEqual(CREATED);
      expect(await post('/parcels/open', { ['a'.repeat(1025)]: 1 })).toEqual(refusal);
      const dotted = { method: 'POST', accept: 'json-api', body: { ['a.'.repeat(400_000)]: 1 } };
      expect((await send(`${server.url}/parcels`, dotted)).json.errors[0].detail).toBe(refusal[1]);
    });

    it('are not limited in a plain caller’s JSON', async () => {
      const body = { ...fields(10_001), ['a'.repeat(1025)]: 1 };
      expect(await post('/parcels/open', body, undefined, { accept: undefined })).toEqual(CREATED);
    });

    it('may hold a long list', async () => {
      expect(await post('/parcels', { name: 'a', tags: Array(100_000).fill('a') })).toEqual(
        CREATED,
      );
    });

    it.each([
      [
        'collection-json',
        { template: { data: [{ name: 'constructor', value: { prototype: 1 } }] } },
      ],
      ['hydra', { constructor: { '@value': { prototype: 1 } } }],
    ])('are refused if %s puts a way to a prototype together', async (format, body) => {
      expect(await post('/parcels/open', body, TYPES[format])).toEqual([
        400,
        expect.stringContaining('constructor.prototype'),
      ]);
    });

    it('are given no way to a prototype that the parser would have refused', async () => {
      for (const extra of ['{"__proto__":{"a":1}}', '{"a":[{"constructor":{"prototype":1}}]}']) {
        expect(await post('/parcels', `name=a&extra=${extra}`, FORM)).toEqual([
          400,
          'extra must be an object',
        ]);
      }
      expect(await post('/parcels', 'name=a&extra.constructor.prototype.a=1', FORM)).toEqual([
        400,
        expect.stringContaining('should not exist'),
      ]);
    });
  });

  it.each([
    ['tags.length', -1],
    ['tags.length', 2 ** 32 - 1],
    ['tags.4294967294', 'a'],
  ])('lets no Collection+JSON entry stretch a list (%s = %s)', async (name, value) => {
    const data = [
      { name: 'tags', value: [] },
      { name, value },
    ];
    const [status] = await post('/parcels', { template: { data } }, TYPES['collection-json']);
    expect(status).toBe(400);
  });

  it.each(['999.1.1.1', '[:::]'])('refuses the host %s, which no URL can hold', async (host) => {
    const [status] = await outcome('/parcels', { headers: { host } });
    expect(status).toBe(400);
  });

  it('lists 1,000 violations, and counts the rest', async () => {
    const request = { method: 'POST', body: { name: 'a', lines: Array(10_000).fill({}) } };
    const answer = (accept) => send(`${server.url}/parcels`, { ...request, accept });
    const { errors, detail } = (await answer('hal')).json;
    expect([errors.length, detail]).toEqual([1000, expect.stringContaining('and 9997 more')]);
    expect((await answer('text/html')).status).toBe(400);
  });

  describe('size', () => {
    it.each(['application/json', TYPES['json-api'], FORM])(
      'of %s is held to the app’s limit',
      async (type) => {
        expect(await post('/parcels', `"${'a'.repeat(2 ** 20)}"`, type)).toEqual([
          413,
          expect.stringMatching(/large/),
        ]);
      },
    );

    it('of a multipart body’s text is limited, whatever room its files leave', async () => {
      expect(await upload({ name: 'a'.repeat(1_000_000) })).toEqual(CREATED);
      expect(await upload({ name: 'a', lines: `[${'{},'.repeat(3_000_000)}{}]` })).toEqual([
        413,
        'The text of the form must not be larger than 1048576 bytes',
      ]);
    });

    it('of the headers is held to Node’s limit', async () => {
      expect((await send(server.url, { accept: 'a/b,'.repeat(4200) })).status).toBe(431);
    });
  });

  describe('uploads', () => {
    const parts = (count) =>
      `${'--b\r\nContent-Disposition: form-data; name="tags"\r\n\r\na\r\n'.repeat(count)}--b--\r\n`;

    it('may have 1,000 parts, and no more', async () => {
      expect(await upload({ name: 'a', tags: Array(999).fill('a') })).toEqual(CREATED);
      expect(await upload({ name: 'a', tags: Array(1000).fill('a') })).toEqual(TOO_MANY_PARTS);
    });

    it.each(['x="; boundary=decoy"; boundary=b', 'boundary="\\b"'])(
      'have their parts counted with %s',
      async (parameters) => {
        expect(
          await post('/parcels', parts(100_000), `multipart/form-data; ${parameters}`),
        ).toEqual(TOO_MANY_PARTS);
      },
    );

    it('may have a boundary of 256 characters, and no more', async () => {
      const withBoundary = (text) =>
        post(
          '/parcels',
          parts(1).replace('tags', 'name').replaceAll('--b', `--${text}`),
          `multipart/form-data; boundary=${text}`,
        );
      expect(await withBoundary('b'.repeat(256))).toEqual(CREATED);
      expect(await withBoundary('b'.repeat(257))).toEqual([
        400,
        expect.stringContaining('boundary'),
      ]);
    });

    it('are not searched once for each replacement character', async () => {
      const picture = png(Buffer.alloc(9_000_000, 'a'));
      const tags = Array(990).fill(`${'a'.repeat(300)}\uFFFD${'a'.repeat(300)}`);
      expect(await upload({ picture, name: 'a', tags })).toEqual(CREATED);
    });

    it('are counted before they are decoded', async () => {
      expect(await post('/parcels', { name: 'a', picture: Array(200_000).fill('QQ') })).toEqual([
        400,
        'picture must not be more than 1 file',
      ]);
    });
  });

  it('cuts any depth to the maximum', async () => {
    const text = async (depth) =>
      (await send(`${server.url}/parcels/1?depth=${depth}`, { accept: 'hal' })).text;
    const levels = async (depth) => (await text(depth)).split('"_embedded"').length - 1;
    expect([await levels(9), await levels('9'.repeat(5000))]).toEqual([9, 10]);
  });
});
