import { Controller, Get, Param, Post, UseGuards } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { Loader, Resource, Transition } from 'nestjs-hypermedia';
import { onPlatforms, serve } from '../support/server.js';

let decide;
let allow;
class Listed {
  canActivate(context) {
    return decide(...context.getArgs());
  }
}

@Resource()
class Doc {}

@Resource(Doc)
@Controller('docs')
class Docs {
  @Loader() load({ id }) {
    return { id };
  }
  @Get() @Transition() list() {
    return [{ id: '1' }, { id: '2' }];
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    return { id };
  }
  @Post(':id/sign')
  @UseGuards(Listed)
  @RouteConfig({ isClosed: true })
  @Transition({ allow: (doc, context) => allow(doc, context) })
  sign() {}
}

onPlatforms((platform) => {
  let server;
  let real;
  beforeAll(async () => {
    const canActivate = (context) => {
      const [request, response] = (real = context.getArgs());
      request.user = { id: '2' };
      response.header('x-own', 'kept');
      return true;
    };
    server = await serve(platform, {
      controllers: [Docs],
      options: { guards: [Listed], carry: { tenant: {} } },
      setup: (app) => app.useGlobalGuards({ canActivate }),
    });
  });
  beforeEach(() => (allow = () => true));
  const offered = async () =>
    (await server.read('hal', '/docs?tenant=t')).items.map((it) => it.offers.includes('sign'));
  const allowed = async () => {
    const sign = (id) => server.call(`/docs/${id}/sign?tenant=t`, { method: 'POST' });
    return [(await sign(1)).status === 201, (await sign(2)).status === 201];
  };

  it.each([
    ['spreads the request', ({ ...copy }) => copy.params.id === copy.user.id, [false, true]],
    ['asks for an own member', (request) => Object.hasOwn(request, 'user'), [true, true]],
    ['deletes a member', (request) => delete request.user && !request.user, [true, true]],
    [
      'writes a parameter',
      (request) => (request.params.doc = request.params.id) && request.params.doc === '1',
      [true, false],
    ],
    ['reads a carried key', (request) => request.query.tenant === 't', [true, true]],
    [
      'reads the route’s config',
      (request) => !request.routeOptions?.config.isClosed,
      [platform !== 'fastify', platform !== 'fastify'],
    ],
  ])('offers what is allowed by a guard that %s', async (_, guard, expected) => {
    decide = guard;
    expect([await offered(), await allowed()]).toEqual([expected, expected]);
  });

  it.each([
    ['redirects', (request, response) => (request.res ?? response).redirect('/login')],
    ['awaits its answer', async (_, response) => void (await response.status(401).send())],
    ['ends Node’s response', (_, response) => void (response.raw ?? response).writeHead(401).end()],
    ['removes a header', (_, response) => void response.removeHeader('x-own')],
    ['writes a header of the request', (request) => void (request.headers['x-own'] = 'changed')],
  ])('leaves the real exchange alone where a guard %s', async (_, guard) => {
    decide = guard;
    const { status, headers, text } = await server.get('/docs', 'hal');
    expect([status, headers['x-own'], real[0].headers['x-own'], text.includes('sign')]).toEqual([
      200,
      'kept',
      undefined,
      false,
    ]);
  });

  it('shows `allow` the current request with what the guard wrote, and no member’s parameters', async () => {
    decide = (request) => (request.tenant = 't');
    const seen = [];
    allow = (_, { request }) => seen.push([request.method, request.params.id, request.tenant]) > 0;
    await offered();
    expect(seen).toEqual(Array(2).fill(['GET', undefined, 't']));
  });
});
