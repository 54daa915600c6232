import { createHash } from 'node:crypto';
import { BadRequestException, Controller, Get, Post } from '@nestjs/common';
import { allFormats, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

class Declined {
  score = 'SECRET';
  toJSON() {
    return { message: 'SHOWN' };
  }
}
class InputError extends Error {
  name = 'InputError';
}
const ERRORS = {
  toJSON: () => new BadRequestException(new Declined()),
  nested: () => new BadRequestException({ message: 'SHOWN', why: [new Declined()] }),
  cause: () => new BadRequestException('SHOWN', { cause: new InputError('SECRET') }),
  hooked: () => new BadRequestException({ message: 'SHOWN', salary: 'SECRET' }),
};

@Resource()
class Employee {}
@Resource(Employee)
@Controller('staff')
class Staff {
  @Get(':id') @Transition() show() {
    return { id: 1, name: 'SHOWN', salary: 'SECRET' };
  }
  @Post(':id/raise') @Transition() raise() {
    throw Staff.error();
  }
}

/** It knows the shape of plain JSON only. */
const without = (text) => String(text).replace(/^(\{[^{]*),"salary":"SECRET"\}$/, '$1}');
const sign = (text) => createHash('sha256').update(text).digest('hex');

onPlatforms((platform) => {
  /** Has a function look at each body, in an `onSend` hook or around `res.send`. */
  const hooking =
    (change, wrap = (it) => it) =>
    (app) => {
      if (platform === 'fastify') {
        const hook = async (request, reply, payload) => {
          request.log.debug('HEAD route, no compression');
          return change(payload, (...header) => reply.header(...header));
        };
        return void app.getHttpAdapter().getInstance().addHook('onSend', wrap(hook));
      }
      app.use((request, response, next) => {
        const { send } = response;
        response.send = wrap((body) => {
          request.note = 'json replacer, etag fn';
          return send.call(
            response,
            change(body, (...header) => response.append(...header)),
          );
        });
        next();
      });
    };
  const start = (options, setup) =>
    serve(platform, {
      controllers: [Staff],
      options: { formats: allFormats(), ...options },
      setup,
    });

  async function expectHidden(server, path, method) {
    for (const accept of ['application/json', ...Object.keys(TYPES)]) {
      const { text } = await server.call(path, { method, accept });
      expect([accept, text.match(/SECRET/), text]).toEqual([
        accept,
        null,
        expect.stringContaining('SHOWN'),
      ]);
    }
  }

  const WRAPPERS = {
    'as written': (it) => it,
    bound: (it) => it.bind(null),
    traced: (it) => new Proxy(it, {}),
    wrapped: (it) =>
      function (...args) {
        return it.apply(this, args);
      },
  };

  describe.each(Object.keys(WRAPPERS))('a hook that is %s', (how) => {
    it.each([{}, { guess: false }, { hooksHideData: true }])(
      'hides in every format under %j, whatever its words',
      async (options) => {
        await expectHidden(await start(options, hooking(without, WRAPPERS[how])), '/staff/1');
      },
    );

    it('runs once, on the bytes that are sent, under `hooksHideData: false`', async () => {
      const bodies = [];
      const signing = (body, set) => (
        bodies.push(String(body)),
        set('signature', sign(body)),
        body
      );
      const server = await start({ hooksHideData: false }, hooking(signing, WRAPPERS[how]));
      for (const accept of ['application/json', 'hal']) {
        const { text, headers } = await server.get('/staff/1', accept);
        expect([bodies.splice(0), headers.signature]).toEqual([[text], sign(text)]);
      }
    });
  });

  it.each([
    [{ guess: false }, [expect.stringContaining('set `hooksHideData: true` if they do')]],
    [{ guess: false, hooksHideData: true }, []],
    [{}, []],
  ])('under %j, the log asks for `hooksHideData` only if it is needed', async (options, lines) => {
    const server = await start({ ...options, strict: true }, hooking(without));
    await Promise.all([server.get('/staff/1', 'hal'), server.get('/staff/1', 'siren')]);
    expect(server.logs.warn).toEqual(lines);
  });

  it('an `Error` that is an exception’s response shows nothing of itself', async () => {
    const upstream = Object.assign(new Error('SECRET'), { config: { token: 'SECRET' } });
    Staff.error = () => new BadRequestException(upstream);
    const { call } = await start();
    for (const accept of Object.keys(TYPES)) {
      const { status, text } = await call('/staff/1/raise', { method: 'POST', accept });
      expect([accept, status, text.match(/SECRET/)]).toEqual([accept, 400, null]);
    }
  });

  it.each(Object.keys(ERRORS))('an error shows no more than its plain JSON: %s', async (name) => {
    Staff.error = ERRORS[name];
    const server = await start({}, name === 'hooked' ? hooking(without) : undefined);
    await expectHidden(server, '/staff/1/raise', 'POST');
  });
});
