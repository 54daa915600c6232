import { connect } from 'node:http2';
import { Body, Controller, Get, Headers, Patch, Post } from '@nestjs/common';
import { trace } from '@opentelemetry/api';
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express';
import { IsOptional, IsString } from 'class-validator';
import express from 'express';
import { allFormats, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { serve } from '../support/server.js';

@Resource()
class Note {}

class Change {
  @IsOptional() @IsString() text?: string;
}

let received;

@Resource(Note)
@Controller('notes')
class Notes {
  @Get(':id') @Transition() show() {}
  @Patch(':id') @Transition() edit(@Body() body: Change, @Headers('content-type') type) {
    received = { body, type };
    return { id: 1 };
  }
  @Post(':id/hook') @Transition({ anyBody: true }) hook(@Body() body) {
    received = body;
  }
}

const app = { controllers: [Notes], options: { formats: allFormats() } };
const documentOf = (text) =>
  JSON.stringify({ data: { type: 'note', id: '1', attributes: { text } } });
const type = TYPES['json-api'];

describe('on express, the app’s JSON parser reads +json under its own limit', () => {
  const parser = () => express.json({ limit: 200 });
  const appOptions = { bodyParser: false };

  /** Has OpenTelemetry wrap each layer that is added, as its hook on `require` would. */
  function instrument(nest) {
    const instrumentation = new ExpressInstrumentation();
    instrumentation.setTracerProvider(trace.getTracerProvider());
    const [{ patch, unpatch }] = instrumentation.getModuleDefinitions();
    const { router } = nest.getHttpAdapter().getInstance();
    const module = {
      Router: { prototype: Object.getPrototypeOf(Object.getPrototypeOf(router)) },
      application: { use() {} },
    };
    patch(module, '5.0.0');
    const own = parser();
    nest.use(own);
    unpatch(module, '5.0.0');
    expect(router.stack.at(-1).handle).not.toBe(own);
  }

  it.each([
    [
      'in a MiddlewareConsumer',
      { appOptions, configure: (it) => it.apply(parser()).forRoutes(Notes) },
    ],
    ['under OpenTelemetry', { appOptions, setup: instrument }],
    [
      'inside a function of the app’s',
      {
        appOptions,
        setup: (it) => it.use((request, response, next) => parser()(request, response, next)),
      },
    ],
    [
      'beside a parser for another type',
      {
        appOptions,
        setup: (it) => it.use(express.json({ type: 'application/csp-report' })),
        configure: (it) => it.apply(parser()).forRoutes(Notes),
      },
    ],
  ])('%s', async (_name, config) => {
    const server = await serve('express', { ...app, ...config });
    const patch = (text) =>
      server.call('/notes/1', {
        method: 'PATCH',
        accept: type,
        body: documentOf(text),
        headers: { 'content-type': type },
      });
    expect([(await patch('a')).status, received]).toEqual([200, { body: { text: 'a' }, type }]);
    const tooLong = await patch('a'.repeat(200));
    expect([tooLong.status, tooLong.type]).toEqual([413, type]);
  });
});

describe('on express', () => {
  it('a parser that the app has for the very type comes first', async () => {
    const own = 'application/cloudevents+json';
    const server = await serve('express', {
      ...app,
      setup: (it) => it.use(express.raw({ type: own })),
    });
    await server.call('/notes/1/hook', {
      method: 'POST',
      body: '{}',
      headers: { 'content-type': own },
    });
    expect(received).toEqual(Buffer.from('{}'));
  });

  it('a body that no parser reads is a 415', async () => {
    const server = await serve('express', { ...app, appOptions: { bodyParser: false } });
    const request = {
      method: 'PATCH',
      accept: 'hal',
      body: documentOf('a'),
      headers: { 'content-type': type },
    };
    expect((await server.call('/notes/1', request)).json).toMatchObject({
      status: 415,
      detail: expect.stringContaining(type),
    });
  });
});

describe.each([false, true])(
  'over HTTP/2 without Content-Length (transparent: %s)',
  (transparent) => {
    let session;
    beforeAll(async () => {
      const options = { ...app.options, transparent };
      const server = await serve('fastify', {
        ...app,
        options,
        adapterOptions: { http2: true },
        appOptions: { forceCloseConnections: false },
      });
      session = connect(server.url);
    });
    afterAll(() => session.destroy());

    async function patch(contentType, body?) {
      received = undefined;
      const headers = { ':method': 'PATCH', ':path': '/notes/1', accept: TYPES.hal };
      const stream = session.request({
        ...headers,
        ...(contentType && { 'content-type': contentType }),
      });
      const response = new Promise((resolve) => stream.on('response', resolve));
      // The content comes in a later packet than the headers.
      setTimeout(() => stream.end(body), 20);
      stream.resume();
      return [(await response)[':status'], received?.body];
    }

    it.each([
      [type, documentOf('é')],
      ['application/merge-patch+json', '{"text":"é"}'],
      ['application/json', '{"text":"é"}'],
      ['application/x-www-form-urlencoded', 'text=%C3%A9'],
    ])('%s is read', async (contentType, body) => {
      expect(await patch(contentType, body)).toEqual([200, { text: 'é' }]);
    });

    it('a body without a type, or in another encoding, is refused', async () => {
      expect([
        await patch(undefined, '{"text":"a"}'),
        await patch('application/json', Buffer.from('{"text":"é"}', 'latin1')),
      ]).toEqual([
        [415, undefined],
        [400, undefined],
      ]);
    });

    it.each([undefined, type, 'application/x-www-form-urlencoded'])(
      'no content is none (%s)',
      async (contentType) => {
        expect(await patch(contentType)).toEqual([200, {}]);
      },
    );
  },
);
