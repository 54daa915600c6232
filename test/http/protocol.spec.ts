import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Put } from '@nestjs/common';
import { IsString } from 'class-validator';
import { allFormats, Resource, Transition } from 'nestjs-hypermedia';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Job {}
@Resource({ version: 'version' })
class Order {}
@Resource({ version: 'version' })
class Line {}
class Change {
  @IsString() name: string;
}
const order = { id: 6, version: 3 };

@Resource(Job)
@Controller('jobs')
class Jobs {
  @Get(':id') @Transition() show() {
    return { id: 5 };
  }
}

@Resource(Order)
@Controller('orders')
class Orders {
  @Get() @Transition() list() {
    return [];
  }
  @Get(':id') @Transition() show() {
    return order;
  }
  @Patch(':id') @Transition() edit(@Body() body: Change) {
    return { ...order, ...body };
  }
  @Put(':id/name') @Transition() rename() {
    return order;
  }
  @Put(':id/scan') @Transition({ upload: { accept: ['image/png'] } }) scan() {}
  @Post(':id/export') @HttpCode(202) @Transition({ returns: () => Job }) export() {
    return { id: 5 };
  }
  @Post(':id/fax') @HttpCode(204) @Transition({ deprecated: '/docs/fax "now"' }) fax() {}
  @Post(':id/telex')
  @Transition({ deprecated: 'https://example.com/telex', deprecatedSince: new Date('2023-07-01') })
  telex() {
    throw new Error('Nobody has one.');
  }
}

@Resource(Line)
@Controller('orders/:orderId/lines')
class Lines {
  @Get(':id') @Transition() show() {
    return { id: 1, version: 1 };
  }
  @Put(':id') @Transition({ returns: () => Order }) change() {
    return order;
  }
  @Delete(':id') @Transition({ returns: () => Order }) remove() {
    return order;
  }
}

@Controller('health')
class Health {
  @Get() show() {}
}

onPlatforms((platform) => {
  const controllers = [Jobs, Orders, Lines, Health];
  let server;
  beforeAll(async () => {
    server = await serve(platform, { controllers, options: { formats: allFormats() } });
  });
  const call = (method, path, more = {}) => server.call(path, { method, accept: 'hal', ...more });

  describe('under CORS', () => {
    const exposed = async (cors, path = '/orders/6', accept = 'hal') => {
      const own = await serve(platform, {
        controllers,
        setup: (app) => cors && app.enableCors(cors),
      });
      const { headers } = await own.get(path, accept, { origin: 'http://app.example' });
      return headers['access-control-expose-headers']?.split(/, ?/);
    };

    it.each(['hal', 'application/json'])('scripts may read the headers of %s', async (accept) => {
      expect(await exposed({}, '/orders/6', accept)).toEqual(
        expect.arrayContaining(['ETag', 'Location', 'Link']),
      );
    });

    it('the app’s own list is kept', async () => {
      const names = await exposed({ exposedHeaders: ['X-Total', 'etag'] });
      expect([names.slice(0, 3), names.includes('ETag')]).toEqual([
        ['X-Total', 'etag', 'Location'],
        false,
      ]);
    });

    it('nothing is added for an origin that it does not allow, or on another route', async () => {
      expect([
        await exposed(undefined),
        await exposed({ origin: ['http://other.example'] }),
        await exposed({}, '/health'),
      ]).toEqual([undefined, undefined, undefined]);
    });
  });

  describe('validators', () => {
    it.each(['PUT', 'DELETE'])('are not those of another resource after a %s', async (method) => {
      for (const accept of ['hal', 'application/json']) {
        const { status, headers } = await call(method, '/orders/6/lines/1', { accept });
        expect([status, headers.etag, headers['content-location']]).toEqual([
          200,
          undefined,
          `${server.url}/orders/6`,
        ]);
      }
    });

    it.each([
      ['PATCH', '/orders/6'],
      ['PUT', '/orders/6/name'],
    ])('are those of what %s %s has changed, and say whose they are', async (method, path) => {
      const { headers } = await call(method, path, { body: { name: 'x' } });
      expect([headers.etag, headers['content-location']]).toEqual([
        expect.stringMatching(/^"3:/),
        `${server.url}/orders/6`,
      ]);
    });
  });

  it.each(['han', 'siren', 'hal', 'json-api', 'text/html'])(
    'a wrong method is a 405 in %s',
    async (accept) => {
      const { status, headers, text } = await call('DELETE', '/orders/6', { accept });
      expect([status, headers.allow]).toEqual([405, 'GET, HEAD, PATCH']);
      expect(text).toContain('and not DELETE');
    },
  );

  it('a wrong method stays a 404 for plain JSON, and where no transition is', async () => {
    const answers = [
      await call('DELETE', '/orders/6', { accept: 'application/json' }),
      await call('DELETE', '/health'),
      await call('DELETE', '/nothing'),
    ];
    expect(answers.map((it) => [it.status, it.headers.allow])).toEqual(
      Array(3).fill([404, undefined]),
    );
  });

  it('a 415 names the types that would do', async () => {
    const sent = { body: 'a,b', headers: { 'content-type': 'text/csv' } };
    const edit = await call('PATCH', '/orders/6', sent);
    expect([edit.status, edit.headers['accept-patch']]).toEqual([415, edit.headers.accept]);
    expect(edit.headers.accept).toMatch(
      /^application\/json, application\/x-www-form-urlencoded, .*vnd\.api\+json/,
    );
    const scan = await call('PUT', '/orders/6/scan', sent);
    expect([scan.status, scan.headers.accept]).toEqual([415, 'image/png']);
  });

  it('a 202 says where its job is', async () => {
    const { status, headers } = await call('POST', '/orders/6/export');
    expect([status, headers.location]).toEqual([202, `${server.url}/jobs/5`]);
  });

  it('a deprecated transition says so, also without a body and in an error', async () => {
    const [fax, telex] = [
      await call('POST', '/orders/6/fax'),
      await call('POST', '/orders/6/telex'),
    ];
    expect(
      [fax, telex].map(({ status, headers }) => [status, headers.deprecation, headers.link]),
    ).toEqual([
      [204, '@0', `<${server.url}/docs/fax%20%22now%22>; rel="deprecation"`],
      [500, '@1688169600', '<https://example.com/telex>; rel="deprecation"'],
    ]);
    expect((await call('GET', '/orders/6')).headers.deprecation).toBeUndefined();
  });

  it('a list has one self, however its path was spelled', async () => {
    const lenient = { ignoreTrailingSlash: true, caseSensitive: false };
    const own = await serve(platform, {
      controllers,
      adapterOptions: { ...lenient, routerOptions: lenient },
    });
    // Nest's own router tells upper case from lower.
    for (const path of platform === 'node' ? ['/orders/'] : ['/orders/', '/ORDERS'])
      expect((await own.read('hal', `${path}?a=1`)).href('self')).toBe(`${own.url}/orders?a=1`);
  });
});
