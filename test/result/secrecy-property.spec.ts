import { BadRequestException, Body, Controller, Get, Patch, Post } from '@nestjs/common';
import { IsOptional } from 'class-validator';
import fc from 'fast-check';
import { allFormats, Loader, Page, Resource, Transition } from 'nestjs-hypermedia';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { dataLayer, LAYERS, RELATIONS } from '../support/data-layers.js';
import { rpc } from '../support/mcp.js';
import { TYPES } from '../support/read.js';
import { HOOKS, INTERCEPTORS } from '../support/serializers.js';
import { briefOr, runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';

const RUNS = runs(1, 45);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_220);

const ENVELOPES = {
  none: { one: (it) => it, list: (it) => it },
  Page: { one: (it) => it, list: (it) => Page.of(it, { page: 1, size: 3, total: 7 }) },
  inferred: {
    one: (post) => ({ post, note: 'SHOWN é0' }),
    list: (posts) => ({ posts, note: 'SHOWN é0', token: 'TOKEN é0' }),
  },
  declared: {
    one: (it) => ({ body: { it }, note: 'SHOWN é0' }),
    list: (all) => ({ body: { all }, meta: { count: 7, note: 'SHOWN é0', token: 'TOKEN é0' } }),
    oneResult: 'body.it',
    listResult: { items: 'body.all', total: 'meta.count' },
  },
};

class Changes {
  @IsOptional() name?: string;
  @IsOptional() secret?: string;
  @IsOptional() card?: string;
  @IsOptional() token?: string;
}

function controllersOf(layer, envelope, loaded) {
  const first = async () => (await layer.find(loaded))[0];
  const one = { result: envelope.oneResult };
  @Resource(layer.Post)
  @Controller('posts')
  class Posts {
    @Loader() load() {
      return first();
    }
    @Get() @Transition({ result: envelope.listResult }) async list() {
      return envelope.list(await layer.find(loaded));
    }
    @Post() @Transition(one) async create() {
      return envelope.one(await first());
    }
    @Get(':id') @Transition(one) async show() {
      return envelope.one(await first());
    }
    @Patch(':id') @Transition() async edit(@Body() changes: Changes) {
      throw new BadRequestException({ message: 'Taken', changes, by: await first() });
    }
    @Post(':id/reopen') @Transition({ from: 'closed' }) reopen() {}
  }
  @Resource(layer.User)
  @Controller('users')
  class Users {
    @Get(':id') @Transition() show() {}
  }
  return [Posts, Users];
}

/** The markers in a response's body and headers, raw or percent-encoded. */
function markersIn({ text, headers }) {
  const all = (text + JSON.stringify(headers)).replace(/%20|\+/g, ' ').replace(/%C3%A9/gi, 'é');
  return [...new Set(all.match(/[A-Z]+ é\d+/g))];
}

onPlatforms((platform) => {
  // Nest's serializer overflows the stack on a MikroORM Collection, with or without the module.
  // On a Mongoose document it takes seconds, which only the long run has.
  const unfit = briefOr(['MikroORM', 'Mongoose'], ['MikroORM']);
  const fits = (layer, it) => !unfit.includes(layer) || !/stock|subclass/.test(it);
  const setUps = (layer) =>
    fc.record({
      interceptors: fc.constantFrom(...Object.keys(INTERCEPTORS).filter((it) => fits(layer, it))),
      hook: fc.option(fc.constantFrom(...Object.keys(HOOKS[platform])), { freq: 2 }),
      envelope: fc.constantFrom(...Object.keys(ENVELOPES)),
      loaded: fc.subarray(RELATIONS),
    });

  it.each(LAYERS)(
    'shows what plain JSON shows, and nothing that it hides, with %s',
    async (name) => {
      const layer = await dataLayer(name);
      let [compared, toldAgents] = [0, 0];
      const holds = async ({ interceptors, hook, envelope, loaded }) => {
        const start = (options) =>
          serve(platform, {
            controllers: controllersOf(layer, ENVELOPES[envelope], loaded),
            imports: options ? [HypermediaMcpModule.forRoot({ actions: true })] : [],
            options,
            setup: (app) => [INTERCEPTORS[interceptors](app), HOOKS[platform][hook]?.(app)],
          });
        const [ours, theirs] = [await start({ formats: allFormats() }), await start(null)];
        const item = `/posts/${layer.idOf(1)}`;
        const seenByGet = markersIn(await theirs.get(item));

        for (const [method, path] of [
          ['GET', '/posts'],
          ['GET', item],
          ['POST', '/posts'],
          ['PATCH', item],
          ['POST', `${item}/reopen`],
        ]) {
          const isRefused = path.endsWith('reopen');
          const plain = await theirs.call(path, { method });
          const own = await ours.call(path, { method });
          if (!isRefused) expect([own.status, own.text]).toEqual([plain.status, plain.text]);
          const allowed = isRefused ? seenByGet : markersIn(plain);
          const leaks = (it) => markersIn(it).filter((marker) => !allowed.includes(marker));
          expect([method, path, leaks(own)]).toEqual([method, path, []]);

          const action = { POST: isRefused ? 'reopen' : 'create', PATCH: 'edit' }[method];
          const call = {
            name: action ? 'act' : 'read',
            arguments: { url: isRefused ? item : path, action },
          };
          const told = await rpc(`${ours.url}/mcp`, 'tools/call', call);
          // A tool reads the resource first, and may answer with what that shows.
          const unread = leaks(told).filter((it) => !action || !seenByGet.includes(it));
          expect([method, path, unread, typeof told.result]).toEqual([method, path, [], 'object']);
          toldAgents += markersIn(told).length;

          for (const accept of [...Object.keys(TYPES), 'text/html']) {
            const response = await ours.call(path, { method, accept });
            const at = `${method} ${path} as ${accept}`;
            expect([at, leaks(response)]).toEqual([at, []]);
            if (accept === 'text/html') continue;
            expect(() => response.json).not.toThrow();
            expect([at, response.status]).toEqual([at, isRefused ? 409 : plain.status]);
            if (response.status >= 400) continue;

            expect([at, response.type]).toEqual([at, TYPES[accept]]);
            const shown = markersIn(plain).filter((it) => it.startsWith('SHOWN'));
            // Collection+JSON cannot nest, and links what the others embed.
            const isLinked = (it) => accept === 'collection-json' && /é3\d/.test(it);
            const missing = shown.filter((it) => !response.text.includes(it) && !isLinked(it));
            expect([at, missing]).toEqual([at, []]);
            expect([at, response.text.includes(`"${ours.url}${item}"`)]).toEqual([at, true]);
            compared += shown.length;
          }
        }
        await Promise.all([ours.app.close(), theirs.app.close()]);
      };
      // Some set-ups answer only with errors, so one that shows data comes first.
      const examples = [[{ interceptors: 'none', envelope: 'none', loaded: RELATIONS }]];
      const numRuns = Math.ceil(RUNS / LAYERS.length) + 1;
      const seed = SEED + LAYERS.indexOf(name) + (platform === 'express' ? 0 : 100);
      await fc.assert(fc.asyncProperty(setUps(name), holds), {
        seed,
        numRuns,
        examples,
        endOnFailure: true,
      });
      expect(Math.min(compared, toldAgents)).toBeGreaterThan(0);
    },
    600_000,
  );
});
