import { AsyncLocalStorage } from 'node:async_hooks';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, Param, Post, UseInterceptors, VersioningType } from '@nestjs/common';
import fc from 'fast-check';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { toolsAt } from '../support/mcp.js';
import { FORMATS, make } from '../support/read.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';

const RUNS = runs(12, 45);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_220);

/** Ways to route a transition of a comment. `id` is the parameter that its handler acts on. */
const ROUTES = [
  { path: 'comments/:id', id: 'id' },
  { path: 'comments/:key', id: 'key' },
  { path: 'admin/comments/:commentId', id: 'commentId' },
  { path: 'posts/:postId/comments/:id', id: 'id' },
  { path: 'posts/:id/comments/:ref', id: 'ref', params: { id: 'postId', ref: 'id' } },
  { path: 'threads/:id/:ref', id: 'ref', params: { id: 'postId', ref: 'id' } },
  { path: 'by/:ref', id: 'ref', params: { ref: 'id' } },
  { path: 'own', idFrom: true },
];

const transition = fc.record({
  route: fc.constantFrom(...ROUTES),
  place: fc.constantFrom('beside the loader', 'another controller', 'by `on`'),
  onSubclass: fc.constantFrom(false, false, true),
  from: fc.constantFrom(undefined, 'open'),
  when: fc.constantFrom(undefined, 'sync', 'async'),
  allow: fc.constantFrom(undefined, 'sync', 'async'),
  /** Whether the subclass has one of the same name, which only an editor may use. */
  isReplaced: fc.constantFrom(false, false, true),
});
const app = fc.record({
  self: fc.constantFrom('comments/:id', 'comments/:commentId', 'posts/:postId/comments/:id'),
  transitions: fc.array(transition, { minLength: 2, maxLength: 4 }),
  otherLoader: fc.constantFrom(undefined, 'first', 'last'),
  isVersioned: fc.boolean(),
  tenancy: fc.constantFrom('header', 'interceptor', 'interceptor and cache'),
  format: fc.constantFrom(...FORMATS),
});

const storage = new AsyncLocalStorage();
const USERS = ['1', '2', 'editor'];
const IDS = [1, 2, 3, 4];

function build({ self, transitions, otherLoader, isVersioned, tenancy }) {
  @Resource({ state: 'status' })
  class Comment {}
  @Resource()
  class Review extends Comment {}
  // Each comment's post has the id of another comment.
  const row = (id, source) =>
    make(id % 2 ? Comment : Review, {
      id,
      postId: (id % 4) + 1,
      author: String(id > 2 ? 2 : 1),
      status: id === 2 ? 'closed' : 'open',
      words: id === 3 ? 0 : 5,
      source,
    });
  const seen = [];
  const later = (kind, rule) =>
    kind && (kind === 'async' ? async (...args) => rule(...args) : rule);
  const userOf = ({ request }) =>
    tenancy === 'header' ? request.headers.user : storage.getStore();
  const decorate = (type, name, method, decorators, parameters = []) => {
    // Nest keeps a route's metadata on the function, so each route needs its own.
    type.prototype[name] = (...args) => method(...args);
    const descriptor = Object.getOwnPropertyDescriptor(type.prototype, name);
    for (const it of decorators) it(type.prototype, name, descriptor);
    parameters.forEach((it, i) => it(type.prototype, name, i));
  };
  const controllers = [];
  const controller = (resource, version) => {
    class Generated {}
    Controller({ version })(Generated);
    if (resource) Resource(resource)(Generated);
    controllers.push(Generated);
    return Generated;
  };
  const withLoader = (source, version, key) => {
    const type = controller(Comment, version);
    decorate(
      type,
      'load',
      (params) => (IDS.includes(+params[key]) ? row(+params[key], source) : null),
      [Loader()],
    );
    return type;
  };
  const addOther = () =>
    decorate(withLoader('admin', version, 'id'), 'audit', () => ({}), [
      Get('audit/:id/log'),
      Transition(),
    ]);
  const addSelf = (source, version) => {
    const type = withLoader(source, version, self.split(':').at(-1));
    const cached = tenancy.endsWith('cache') ? [UseInterceptors(CacheInterceptor)] : [];
    decorate(type, 'show', (it) => it, [Get(self), Transition(), ...cached], [Current()]);
    return type;
  };

  const version = isVersioned ? '2' : undefined;
  if (otherLoader === 'first') addOther();
  if (isVersioned) addSelf('old', '1');
  const main = addSelf('main', version);
  if (otherLoader === 'last') addOther();

  transitions.forEach(({ route, place, onSubclass, from, when, allow, isReplaced }, i) => {
    const name = `act${i}`;
    const type =
      place === 'beside the loader'
        ? main
        : controller(place === 'by `on`' ? undefined : Comment, version);
    const options = {
      name,
      from,
      on: onSubclass ? () => Review : place === 'by `on`' ? () => Comment : undefined,
      // Only the place of the self route's id says what `:key` is.
      params: route.id === 'key' && self.startsWith('posts') ? { key: 'id' } : route.params,
      idFrom: route.idFrom && userOf,
      when: later(when, (it) => (seen.push(it), it.words > 0)),
      allow: later(allow, (it, context) => (seen.push(it), it.author === userOf(context))),
    };
    const act = (params, it) => ({ acted: params[route.id], loaded: it.id, source: it.source });
    decorate(
      type,
      name,
      act,
      [Post(`${route.path}/${name}`), Transition(options)],
      [Param(), Current()],
    );
    if (!isReplaced || onSubclass) return;
    const stricter = {
      ...options,
      params: undefined,
      on: undefined,
      idFrom: undefined,
      allow: (_, context) => userOf(context) === 'editor',
    };
    decorate(
      controller(Review, version),
      name,
      act,
      [Post(`reviews/:id/${name}`), Transition(stricter)],
      [Param(), Current()],
    );
  });
  return { controllers, seen, row };
}

const fill = (path, comment, idName) =>
  path.replace(/:(\w+)/g, (_, name) => (name === idName ? comment.id : comment.postId));

onPlatforms((platform) => {
  it('offers a transition if and only if it is allowed, and checks what the handler acts on', async () => {
    const outcomes = new Set();
    const holds = async (description) => {
      const { self, transitions, isVersioned, tenancy, format } = description;
      const { controllers, seen, row } = build(description);
      const setup = (nest) => {
        if (isVersioned) nest.enableVersioning({ type: VersioningType.URI });
        const intercept = (context, next) =>
          storage.run(context.switchToHttp().getRequest().headers.user, () => next.handle());
        if (tenancy !== 'header') nest.useGlobalInterceptors({ intercept });
      };
      const imports = [CacheModule.register(), HypermediaMcpModule.forRoot({ actions: true })];
      const server = await serve(platform, { imports, controllers, setup });
      const root = `${server.url}${isVersioned ? '/v2' : ''}`;

      for (const [user, comment] of USERS.flatMap((it) => IDS.map((id) => [it, row(id)]))) {
        const headers = { user };
        const page = await server.read(
          format,
          `${root}/${fill(self, comment, self.split(':').at(-1))}`,
          { headers },
        );
        const tool = toolsAt(`${server.url}/mcp`, headers);
        const url = page.href('self');
        const told = (await tool('read', { url })).actions.map((it) => it.name);
        for (const [i, { route, isReplaced, onSubclass }] of transitions.entries()) {
          const at = `act${i} on ${comment.id} by ${user}`;
          const own = `${root}/${fill(route.path, comment, route.id)}/act${i}`;
          const offered = page.href(`act${i}`);
          const { isError } = await tool('act', { url, action: `act${i}` });
          expect([at, told.includes(`act${i}`), !isError]).toEqual([at, !!offered, !!offered]);
          const hasOwnRoute = isReplaced && !onSubclass && comment.id % 2 === 0;
          if (route.idFrom && !hasOwnRoute && user !== String(comment.id)) {
            expect([at, offered]).toEqual([at, undefined]);
            continue;
          }
          if (route.idFrom && !offered && user !== String(comment.id)) continue;
          if (offered && !hasOwnRoute) expect([at, offered]).toEqual([at, own]);

          seen.length = 0;
          const { status, json } = await server.call(offered ?? own, { method: 'POST', headers });
          expect(`${at}: ${status}`).toMatch(offered ? /201$/ : /40[349]$/);
          const others = seen.filter((it) => it.id !== comment.id || it.source !== 'main');
          expect([at, others]).toEqual([at, []]);
          if (offered) {
            const acted = route.idFrom || hasOwnRoute ? comment.id : Number(json.acted);
            expect([at, acted, json.loaded, json.source]).toEqual([
              at,
              comment.id,
              comment.id,
              'main',
            ]);
          }
          outcomes.add(status);
        }
      }
      await server.app.close();
    };
    const seed = SEED + Number(platform === 'express');
    await fc.assert(fc.asyncProperty(app, holds), { seed, numRuns: RUNS, endOnFailure: true });
    expect([...outcomes].sort()).toEqual([201, 403, 404, 409]);
  }, 600_000);
});
