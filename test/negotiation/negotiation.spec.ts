import {
  Controller,
  Get,
  Header,
  HttpCode,
  Post,
  Query,
  Res,
  ValidationPipe,
} from '@nestjs/common';
import { IsOptional } from 'class-validator';
import { hal, han, HypermediaModule, Resource, siren, Transition } from 'nestjs-hypermedia';
import { FORMATS, TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

const JSON_TYPE = 'application/json';
const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8';
const KETTING = `${TYPES['hal-forms']};q=1.0, ${TYPES.hal};q=0.9, ${TYPES.siren};q=0.8, ${JSON_TYPE};q=0.7`;

@Resource()
class Thing {}

class Filter {
  @IsOptional() colour?: string;
}

let calls = 0;

@Resource(Thing)
@Controller('things')
class Things {
  @Get() @Transition() list(@Query() filter: Filter) {
    calls++;
    return [{ id: 1, ...filter }];
  }
  @Get('own') @Transition() own(@Query('accept') accept: string) {
    return { id: 1, accept };
  }
  @Get('varied') @Header('Vary', 'Cookie') @Transition() varied() {
    return { id: 1 };
  }
  @Get(':id') @Transition() show() {
    calls++;
    return { id: 1 };
  }
  @Post() @Transition() create() {
    calls++;
    return { id: 'a b' };
  }
  @Post('placed') @Transition() placed(@Res({ passthrough: true }) response) {
    response.header('Location', '/elsewhere');
    return { id: 1 };
  }
  @Post('ok') @HttpCode(200) @Transition() ok() {
    return { id: 1 };
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Things],
      setup(app) {
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }));
        app.enableCors({ origin: ['https://a.test'] });
      },
    });
  });

  it.each([
    [undefined, JSON_TYPE],
    ['', JSON_TYPE],
    ['*/*', JSON_TYPE],
    ['*/*; charset=utf-8', JSON_TYPE],
    ['application/*', JSON_TYPE],
    ['nonsense', JSON_TYPE],
    ['application/json, text/plain, */*', JSON_TYPE],
    [BROWSER, JSON_TYPE],
    ['text/html, image/gif, *; q=.2, */*; q=.2', JSON_TYPE],
    [KETTING, TYPES['hal-forms']],
    ['APPLICATION/HAL+JSON', TYPES.hal],
    ['application/hal+json; charset=utf-8', TYPES.hal],
    ['application/hal+json;profile="x,y;q=0"', TYPES.hal],
    ['application/vnd.hal+json', 'application/vnd.hal+json'],
    [`*/*, ${TYPES.siren}`, TYPES.siren],
    [`${TYPES.hal};q=0.5, ${TYPES.siren};Q=0.9`, TYPES.siren],
    [`${TYPES.hal}, ${TYPES.siren}`, TYPES.hal],
    [`${TYPES.hal};q=0, */*`, JSON_TYPE],
    ['application/json;q=0, */*', TYPES.han],
    ['application/*+json', TYPES.han],
  ])('answers Accept: %s with %s', async (accept, expected) => {
    const response = await server.get('/things/1', accept);
    expect([response.status, response.type]).toEqual([200, expected]);
    expect(response.headers.vary).toBe('Origin, Accept');
  });

  it.each([
    ['GET', '/things/1', 'text/csv'],
    ['GET', '/things', `${TYPES.hal};q=0`],
    ['GET', '/things?accept=xml', '*/*'],
    ['POST', '/things', 'text/*'],
  ])('refuses %s %s for %s before the handler runs', async (method, path, accept) => {
    calls = 0;
    const response = await server.call(path, { method, accept });
    expect([response.status, calls]).toEqual([406, 0]);
    expect(response.json.available).toEqual(
      expect.arrayContaining([JSON_TYPE, ...FORMATS.map((it) => TYPES[it])]),
    );
    expect(response.headers.vary).toContain('Accept');
  });

  it.each(['application/hal+json', 'application/hal%2Bjson', 'hal', 'HAL'])(
    'lets ?accept=%s override the header, unseen by validation',
    async (value) => {
      const response = await server.get(`/things?accept=${value}&colour=red`, 'siren');
      expect(response.type).toBe(TYPES.hal);
      expect(response.json._links.self.href).toBe(`${server.url}/things?colour=red`);
    },
  );

  it('leaves ?accept= to a route that declares it', async () => {
    expect((await server.get('/things/own?accept=yes')).json).toEqual({ id: 1, accept: 'yes' });
  });

  it('adds to the Vary that the app set', async () => {
    expect((await server.get('/things/varied', 'hal')).headers.vary).toBe('Cookie, Accept');
  });

  it('answers HEAD with the headers of GET', async () => {
    const [get, head] = await Promise.all(
      ['GET', 'HEAD'].map((method) => server.call('/things/1', { method, accept: 'han' })),
    );
    expect([head.text, head.type, head.headers['content-length']]).toEqual([
      '',
      get.type,
      get.headers['content-length'],
    ]);
  });

  it.each([undefined, 'han', 'siren', 'hal'])('gives a 201 its Location (%s)', async (accept) => {
    const location = async (path) =>
      (await server.call(path, { method: 'POST', accept })).headers.location;
    expect(await location('/things')).toBe(`${server.url}/things/a%20b`);
    expect(await location('/things/placed')).toBe('/elsewhere');
    expect(await location('/things/ok')).toBeUndefined();
  });

  it('uses defaultFormat only where the caller has no preference', async () => {
    const other = await serve(platform, {
      controllers: [Things],
      options: { defaultFormat: 'siren' },
    });
    const types = await Promise.all(
      [undefined, '*/*', BROWSER, 'application/json, */*'].map((it) => other.get('/things/1', it)),
    );
    expect(types.map((it) => it.type)).toEqual([TYPES.siren, TYPES.siren, TYPES.siren, JSON_TYPE]);
    expect((await server.get('/things/1')).type).toBe(JSON_TYPE);
  });

  it('serves aliases, the chosen formats only, and a format of the user’s', async () => {
    const alias = 'application/vnd.example.v2.1+json';
    const uris = {
      name: 'uris',
      mediaTypes: ['text/uri-list'],
      write: ({ root }) => root.links.map((it) => it.href).join('\r\n'),
    };
    const other = await serve(platform, {
      controllers: [Things],
      options: { formats: [han({ mediaTypes: [alias] }), uris] },
    });
    const response = await other.get('/things/1', alias);
    expect([response.headers['content-type'], response.json.han_version]).toEqual([alias, '1.0']);
    expect((await other.get('/things/1', 'hal')).status).toBe(406);
    expect((await other.get('/things/1', 'text/*')).text).toBe(
      `${other.url}/things/1\r\n${other.url}/things`,
    );
  });

  it('takes its options from forRootAsync', async () => {
    const useFactory = async () => ({
      formats: [siren(), hal()],
      defaultFormat: 'hal',
      entryPoint: '/',
    });
    const other = await serve(platform, {
      options: null,
      imports: [HypermediaModule.forRootAsync({ useFactory })],
      controllers: [Things],
    });
    expect((await other.get('/')).json._links.things.href).toBe(`${other.url}/things`);
  });
});
