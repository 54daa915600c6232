import { ClassSerializerInterceptor } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { map } from 'rxjs';

/* The ways in which apps serialize. Each is a `setup` for `serve`. All that hide anything hide `token`. */

export const mapping = (change) => ({ intercept: (_, next) => next.handle().pipe(map(change)) });
export const serializer = (options?) => new ClassSerializerInterceptor(new Reflector(), options);

const replacer = (key, value) => (key === 'token' ? undefined : value);
const stringify = (value) => JSON.stringify(value, replacer);
const strip = (value) => JSON.parse(stringify(value));
/** As such code usually is, it is for JSON alone. */
const stripText = (text, type) =>
  typeof text === 'string' && /^application\/json/.test(type) ? stringify(JSON.parse(text)) : text;

class ByRole extends ClassSerializerInterceptor {
  override getContextOptions() {
    return { groups: ['guest'] };
  }
}

const globally =
  (...interceptors) =>
  (app) =>
    app.useGlobalInterceptors(...interceptors);

export const INTERCEPTORS = {
  none: () => {},
  stock: globally(serializer()),
  subclass: globally(new ByRole(new Reflector())),
  'stock beside a logger': globally(
    mapping((it) => it),
    serializer(),
  ),
  'stock inside an envelope': globally(
    mapping((data) => ({ ok: true, data })),
    serializer(),
  ),
  'stock outside an envelope': globally(
    serializer(),
    mapping((data) => ({ ok: true, data })),
  ),
  'one that strips': globally(mapping(strip)),
};

const server = (app) => app.getHttpAdapter().getInstance();
const around = (method, wrap) => (app) =>
  app.use((_request, response, next) => {
    response[method] = wrap(response[method].bind(response), response);
    next();
  });

const MIDDLEWARE = {
  'middleware around res.json': around('json', (json) => (body) => json(strip(body))),
  'late middleware around res.json': around(
    'json',
    (json) => (body) => void setImmediate(() => json(strip(body))),
  ),
  'middleware around res.send': around(
    'send',
    (send, response) => (body) => send(stripText(body, response.get('content-type'))),
  ),
};

export const HOOKS = {
  node: MIDDLEWARE,
  express: {
    'json replacer': (app) => app.set('json replacer', replacer),
    ...MIDDLEWARE,
    'app.response.json': (app) => {
      const { response } = server(app);
      const { json } = response;
      response.json = function (body) {
        return json.call(this, strip(body));
      };
    },
  },
  fastify: {
    setReplySerializer: (app) => server(app).setReplySerializer(stringify),
    'reply.serializer': (app) =>
      server(app).addHook('onRequest', async (_request, reply) => {
        reply.type('application/json').serializer(stringify);
      }),
    preSerialization: (app) =>
      server(app).addHook('preSerialization', async (_request, _reply, value) => strip(value)),
    onSend: (app) =>
      server(app).addHook('onSend', async (_request, reply, text) =>
        stripText(text, reply.getHeader('content-type')),
      ),
  },
};
