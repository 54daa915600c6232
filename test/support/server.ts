import { request as httpRequest } from 'node:http';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { HypermediaModule } from 'nestjs-hypermedia';
import { FORMATS, read, TYPES } from './read.js';
import { parseXml } from './xml.js';

/** A project of Jest's may name others. */
export const PLATFORMS = globalThis.PLATFORMS ?? ['express', 'fastify'];

const ADAPTERS = {
  express: () => new ExpressAdapter(),
  fastify: (options) => new FastifyAdapter(options),
  // Nest 11 has none.
  node: (options) => new (jest.requireActual('@nestjs/platform-node').NodeAdapter)(options),
};

const running = new Set<{ close() }>();
afterAll(() => Promise.all([...running].map((app) => app.close())));

/** Sends exactly these headers, which `fetch` would not. */
export function send(url, { method = 'GET', accept, headers = {}, body } = {} as never) {
  const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
  const bytes = isRaw ? body : JSON.stringify(body);
  const { origin } = new URL(url);
  const all = {
    ...(accept !== undefined && { accept: TYPES[accept] ?? accept }),
    ...(bytes !== undefined && {
      'content-type': 'application/json',
      'content-length': Buffer.byteLength(bytes),
    }),
    ...headers,
  };
  return new Promise((resolve, reject) => {
    const options = { method, headers: all, path: url.slice(origin.length), agent: false };
    const request = httpRequest(origin, options, async (response) => {
      const buffer = Buffer.concat(await response.toArray());
      resolve({
        status: response.statusCode,
        headers: response.headers,
        type: response.headers['content-type']?.split(';')[0],
        buffer,
        text: buffer.toString(),
        get json() {
          const isXml = /xml$/.test(this.type);
          return (isXml ? parseXml : JSON.parse)(buffer.toString());
        },
      });
    });
    request.on('error', reject).end(bytes);
  });
}

/** Makes an app from a module's metadata, or from a `module`. `options: null` leaves the library out. */
export async function create(platform, config) {
  const {
    options = {},
    setup,
    module,
    appOptions,
    adapterOptions,
    configure,
    ...metadata
  } = config;
  const imports = [
    ...(metadata.imports ?? []),
    ...(options ? [HypermediaModule.forRoot(options)] : []),
  ];
  @Module({ ...metadata, imports })
  class TestModule {
    configure(consumer) {
      configure?.(consumer);
    }
  }

  const logs = { warn: [], error: [], debug: [] };
  const logger = {
    log() {},
    debug: (message) => logs.debug.push(message),
    warn: (message, context) => context === 'Hypermedia' && logs.warn.push(message),
    error: (message) => logs.error.push(message),
  };
  const adapter = ADAPTERS[platform](adapterOptions);
  const app = await NestFactory.create(module ?? TestModule, adapter, {
    logger,
    abortOnError: false,
    forceCloseConnections: true,
    ...appOptions,
  });
  running.add(app);
  await setup?.(app);
  return { app, logs };
}

/** Starts an app on a free loopback port. It stops when the test file ends. */
export async function serve(platform, config) {
  const { app, logs } = await create(platform, config);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const call = (path, options?) => send(path.startsWith('/') ? url + path : path, options);
  return {
    app,
    url,
    logs,
    call,
    get: (path, accept?, headers?) => call(path, { accept, headers }),
    /** Fetches a resource in a format, and reads it into one shape. */
    async read(format, path, options?) {
      const response = await call(path, { accept: format, ...options });
      expect([response.status < 300 || response.text, response.type]).toEqual([
        true,
        TYPES[format],
      ]);
      return read(format, response.json);
    },
  };
}

/** The message that an app's boot fails with. */
export async function bootError(platform, config) {
  const { app } = await create(platform, config);
  return app.init().then(
    () => 'It booted.',
    (error) => error.message,
  );
}

/** A suite for each platform. */
export const onPlatforms = (suite) => describe.each(PLATFORMS)('on %s', suite);

/** A test for each format. */
export const inFormats = (name, test) => it.each(FORMATS)(`${name} (%s)`, test);
