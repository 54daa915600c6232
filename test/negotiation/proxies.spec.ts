import { Controller, Get, Post, VersioningType } from '@nestjs/common';
import { Links, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { bootError, inFormats, onPlatforms, serve } from '../support/server.js';

@Resource()
class Maker {}

@Resource({ links: () => ({ help: '/help' }) })
class Item {
  @LinkTo(() => Maker) maker;
}

@Resource(Item)
@Controller({ path: 'items', version: ['1', '2'] })
class Items {
  @Get() @Transition() list() {
    return [];
  }
  @Get(':id') @Transition() show() {
    return { id: 1, maker: 2 };
  }
  @Post(':id/copy') @Transition() copy() {
    return { id: 2 };
  }
}

@Resource(Maker)
@Controller({ path: 'makers', version: '1' })
class Makers {
  @Get(':id') @Transition() show() {
    return { id: 2 };
  }
}

const controllers = [Items, Makers];
const FORWARDED = {
  'x-forwarded-proto': 'https',
  'x-forwarded-host': 'shop.test',
  'x-forwarded-prefix': '/api/',
};

onPlatforms((platform) => {
  let [plain, trusting] = [];
  beforeAll(async () => {
    plain = await serve(platform, { controllers });
    trusting = await serve(platform, { controllers, options: { trustProxy: true } });
  });
  const baseOf = async (server, headers) =>
    (await server.read('hal', '/items/1', { headers: { host: 'inner:3000', ...headers } }))
      .href('self')
      .replace('/items/1', '');

  it.each([
    [{}, 'http://inner:3000'],
    [FORWARDED, 'https://shop.test/api'],
    [
      {
        'x-forwarded-proto': 'HTTPS, http',
        'x-forwarded-host': 'a.test, b.test',
        'x-forwarded-port': '8443,443',
      },
      'https://a.test:8443',
    ],
    [{ 'x-forwarded-proto': 'https', 'x-forwarded-port': '443' }, 'https://inner'],
    [{ 'x-forwarded-host': '[2001:db8::1]:8080' }, 'http://[2001:db8::1]:8080'],
    [{ 'x-forwarded-host': '2001:db8::1', 'x-forwarded-port': '81' }, 'http://[2001:db8::1]:81'],
    [
      {
        forwarded: 'for="a,b";Proto=https;host="[::1]:8443", host=b.test',
        'x-forwarded-host': 'c.test',
      },
      'https://[::1]:8443',
    ],
    [{ 'x-forwarded-prefix': 'a b/"c"' }, 'http://inner:3000/a%20b/%22c%22'],
    [
      {
        'x-forwarded-proto': 'javascript',
        'x-forwarded-host': 'a"b/c',
        'x-forwarded-port': '99999',
        'x-forwarded-prefix': '/../x',
      },
      'http://inner:3000',
    ],
    [
      { forwarded: ';;="', 'x-forwarded-host': '', 'x-forwarded-prefix': 'http://a.test' },
      'http://inner:3000',
    ],
  ])('reads %j as %s if trusted, and else not at all', async (headers, expected) => {
    expect([await baseOf(trusting, headers), await baseOf(plain, headers)]).toEqual([
      expected,
      'http://inner:3000',
    ]);
  });

  inFormats('puts the prefix in every URL', async (format) => {
    const response = await trusting.call('/items/1/copy', {
      method: 'POST',
      accept: format,
      headers: FORWARDED,
    });
    const urls = [
      response.headers.location,
      ...response.text.match(/(?<="(?:href|target)":")[^"]+/g),
    ];
    expect(urls.length).toBeGreaterThan(4);
    expect(urls.filter((it) => !it.startsWith('https://shop.test/api/'))).toEqual([]);
  });

  it('follows the platform’s own proxy setting', async () => {
    const server = await serve(platform, {
      controllers,
      adapterOptions: { trustProxy: true },
      setup: (app) => app.set?.('trust proxy', true),
    });
    expect(await baseOf(server, FORWARDED)).toBe('https://shop.test');
  });

  it('uses baseUrl whatever the request says, and outside a request', async () => {
    const server = await serve(platform, {
      controllers,
      options: { baseUrl: 'https://Fixed.test/v/', trustProxy: true },
    });
    expect(await baseOf(server, FORWARDED)).toBe('https://fixed.test/v');
    expect(server.app.get(Links).to(Items, 'show', { id: 1 })).toBe('https://fixed.test/v/items/1');
    expect(
      await bootError(platform, { controllers, options: { baseUrl: 'fixed.test' } }),
    ).toContain('baseUrl');
  });

  it.each(['evil"x', 'evil x', 'evil/x', 'evil:99999', 'a@evil', '<evil>'])(
    'refuses the Host %s, and writes it nowhere',
    async (host) => {
      for (const server of [plain, trusting]) {
        for (const accept of ['han', 'siren', 'hal', undefined]) {
          const { status, text, headers } = await server.call('/items/1/copy', {
            method: 'POST',
            accept,
            headers: { host },
          });
          expect(status).toBe(accept ? 400 : 201);
          expect(text + JSON.stringify(headers)).not.toContain('evil');
        }
      }
    },
  );

  it('links a controller with a fixed host on that host', async () => {
    @Resource(Maker)
    @Controller({ path: 'makers', host: 'admin.test' })
    class Admin extends Makers {}
    const server = await serve(platform, { controllers: [Items, Admin] });
    expect(
      (await server.read('hal', '/items/1', { headers: { host: 'shop.test:81' } })).href('maker'),
    ).toBe('http://admin.test:81/makers/2');
  });

  describe.each([
    [
      'header',
      { type: VersioningType.HEADER, header: 'X-Version' },
      (type, version) => ({ Accept: type, 'X-Version': version }),
    ],
    [
      'media type',
      { type: VersioningType.MEDIA_TYPE, key: 'v=' },
      (type, version) => ({ Accept: `${type};v=${version}` }),
    ],
  ])('with the version in the %s', (_name, versioning, headersFor) => {
    let server;
    beforeAll(
      async () =>
        (server = await serve(platform, {
          controllers,
          setup: (app) => app.enableVersioning(versioning),
        })),
    );

    it('every HAN action works when sent exactly as it is written', async () => {
      const { json, headers } = await server.call('/items/1', {
        headers: headersFor(TYPES.han, '2'),
      });
      const actions = [json.action, ...json.resource.transitions.filter((it) => it.rel !== 'help')];
      expect(actions.map((it) => it.headers)).toEqual(
        actions.map((it) => headersFor(TYPES.han, it.rel === 'maker' ? '1' : '2')),
      );
      for (const { href, verbs, headers } of actions)
        expect((await server.call(href, { method: verbs[0], headers })).type).toBe(TYPES.han);
      expect(headers.vary).toBe(['Accept', versioning.header].filter(Boolean).join(', '));
    });

    it('Siren and HAL-FORMS name the headers too', async () => {
      const body = async (format) =>
        (await server.call('/items/1', { headers: headersFor(TYPES[format], '2') })).json;
      const [siren, forms] = [await body('siren'), await body('hal-forms')];
      for (const [format, control] of [
        ['siren', siren.actions[0]],
        ['siren', siren.links[0]],
        ['hal-forms', forms._templates.copy],
        ['hal-forms', forms._links.self],
      ]) {
        expect({ Accept: TYPES[format], ...control.headers }).toEqual(
          headersFor(TYPES[format], '2'),
        );
      }
    });
  });
});
