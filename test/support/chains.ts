import { AsyncLocalStorage } from 'node:async_hooks';
import {
  BadRequestException,
  Body,
  Controller,
  Delete,
  Get,
  NotFoundException,
  Param,
  Post,
  Req,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import * as hypermedia from 'nestjs-hypermedia';
import { catchError, defer, from, lastValueFrom, of, retry, switchMap, tap } from 'rxjs';
import { EntityNotFoundError } from 'typeorm';

/* An app whose interceptors come in any order, and whose functions all write into one trace. */

const storage = new AsyncLocalStorage();
const requestOf = (context) => context.switchToHttp().getRequest();
const within = (more, run) => storage.run({ ...storage.getStore(), ...more }, run);

function keeping(keyOf) {
  const kept = new Map();
  return (context, next) => {
    const key = keyOf(requestOf(context));
    if (kept.has(key)) return of(kept.get(key));
    return next.handle().pipe(tap((it) => key && kept.set(key, it)));
  };
}

const KINDS = {
  context: () => (context, next) =>
    within({ tenant: requestOf(context).headers.tenant }, () => next.handle()),
  cache: () => keeping(({ method, url }) => method === 'GET' && url),
  idempotency: () => keeping(({ headers }) => headers['idempotency-key']),
  transaction: () => async (_, next) =>
    of(await within({ isInTransaction: true }, () => lastValueFrom(next.handle()))),
  retry: () => (_, next) => defer(() => next.handle()).pipe(retry(1)),
  mapping: () => (_, next) =>
    next.handle().pipe(
      catchError((error) => {
        throw error instanceof EntityNotFoundError ? new NotFoundException('No row') : error;
      }),
    ),
  audit: () => (_, next) => next.handle(),
};

export const INTERCEPTOR_KINDS = [...Object.keys(KINDS), 'upload'];

/** Reads a file as apps on Fastify do, which have no `FileInterceptor`. */
async function readFile(context, next) {
  const request = requestOf(context);
  if (request.isMultipart() && !request.scan) {
    const part = await request.file();
    request.scan = { size: (await part.toBuffer()).length };
  }
  return next.handle();
}

/** Notes when an interceptor starts, what it sees of the file, and how it ends. */
function traced(name, intercept, trace) {
  return {
    intercept(context, next) {
      const { scan, file } = requestOf(context);
      trace.push(`${name} starts ${(scan ?? file)?.size ?? 'without a file'}`);
      const values = [];
      return from(Promise.resolve(intercept(context, next))).pipe(
        switchMap((it) => it),
        tap({
          next: (it) => values.push(it),
          error: (it) => trace.push(`${name} fails with ${it.message}`),
          complete: () => trace.push(`${name} ends with ${JSON.stringify(values)}`),
        }),
      );
    },
  };
}

const nothing = () => () => undefined;
const UNDECORATED = { Loader: nothing, Resource: nothing, Transition: nothing };

/** @param globals How many of the kinds are global. The others are the controller's. */
export function chainedApp(platform, { kinds, globals }, hasModule) {
  const { Loader, Resource, Transition } = hasModule ? hypermedia : UNDECORATED;
  const trace = [];
  /** The async context of each load, and of each run of a handler. */
  const contexts = [];
  const rows = new Map([1, 2, 3].map((id) => [id, { id, status: 'placed', name: 'DATA' }]));
  const interceptors = kinds.map((kind) => {
    if (kind !== 'upload') return traced(kind, KINDS[kind](), trace);
    if (platform === 'fastify') return traced(kind, readFile, trace);
    return new (FileInterceptor('scan'))();
  });
  const pipe = (name, isValid) => ({
    transform(value) {
      trace.push(`pipe of ${name}`);
      if (!isValid(value)) throw new BadRequestException(`Bad ${name}`);
      return value;
    },
  });
  const Id = () =>
    Param(
      'id',
      pipe('id', (it) => /^\d+$/.test(it)),
    );
  const Cents = () => Body('cents', pipe('cents', Number.isInteger));
  function find(id, by) {
    contexts.push([by, storage.getStore()]);
    if (!/^\d+$/.test(id)) throw new Error('invalid input syntax for type integer');
    if (!rows.has(+id)) throw new EntityNotFoundError('Order', { id });
    return rows.get(+id);
  }
  function handle(name, id) {
    trace.push(`handler ${name} in ${JSON.stringify(storage.getStore())}`);
    return find(id, 'handler');
  }
  const allow = (_, { request }) => request.headers.user !== 'stranger';
  let attempts = 0;

  @Resource({ state: 'status' })
  class Order {}

  @Resource(Order)
  @Controller('orders')
  @UseInterceptors(...interceptors.slice(globals))
  class Orders {
    @Loader() async load({ id }) {
      return find(id, 'loader');
    }
    @Get(':id') @Transition({ allow }) show(@Id() id) {
      return { ...handle('show', id) };
    }
    @Post(':id/pay')
    @Transition({ from: 'placed', to: 'paid', allow })
    pay(@Id() id, @Cents() cents) {
      const order = handle('pay', id);
      if (attempts++ === 0) throw new Error('The bank is busy');
      return { ...Object.assign(order, { status: 'paid' }), cents };
    }
    @Post(':id/scans') @Transition({ when: () => true, allow }) scan(@Id() id, @Req() request) {
      const { size } = request.scan ?? (platform !== 'fastify' && request.file) ?? {};
      return { ...handle('scan', id), size };
    }
    @Delete(':id') @Transition({ allow }) remove(@Id() id) {
      const order = handle('remove', id);
      rows.delete(order.id);
      return order;
    }
  }

  async function setup(app) {
    app.useGlobalInterceptors(...interceptors.slice(0, globals));
    if (platform === 'fastify') await app.register((await import('@fastify/multipart')).default);
  }
  return { controllers: [Orders], setup, trace, contexts, rows };
}
