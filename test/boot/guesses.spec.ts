import {
  Controller,
  Get,
  Post,
  StreamableFile,
  UploadedFile,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { explain, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { bootError, onPlatforms, PLATFORMS, serve } from '../support/server.js';

const mockLoads = [];
jest.mock('../../libs/hypermedia/src/guesses/source.ts', () => {
  mockLoads.push('guesses');
  return jest.requireActual('../../libs/hypermedia/src/guesses/source.ts');
});

function invoices(declared = {}) {
  const numbers = { last: 0 };
  @Resource()
  class Invoice {
    id = ++numbers.last;
  }
  @Resource(Invoice)
  @Controller('invoices')
  class Invoices {
    @Get(':id') @Transition() show() {
      return { id: 1 };
    }
    @Post(':id/print') @Transition(declared.print) async print() {
      return new StreamableFile(Buffer.from('%PDF'));
    }
    @Post(':id/scan')
    @Transition(declared.scan)
    @UseInterceptors(FileInterceptor('scan'))
    scan(@UploadedFile() file) {
      return file;
    }
  }
  return { controllers: [Invoices], numbers };
}

const guessesOf = (app) => explain(app).match(/(?<=^(?:Guess:| +guess) +)\S.*/gm) ?? [];

// It comes first, as a module is loaded once.
it('loads the guesses only for an app that has them on', async () => {
  const { controllers } = invoices();
  for (const platform of PLATFORMS) {
    const { app, get } = await serve(platform, { controllers, options: { guess: false } });
    expect([(await get('/invoices/1', 'hal')).status, guessesOf(app)]).toEqual([200, []]);
  }
  expect(mockLoads).toEqual([]);
  await serve('express', { controllers });
  expect(mockLoads).toEqual(['guesses']);
});

onPlatforms((platform) => {
  it('explains each guess with the line that replaces it', async () => {
    const guesses = async (declared) =>
      guessesOf((await serve(platform, { controllers: invoices(declared).controllers })).app);
    const fields = "Invoice has 'id'. Declare: `@Expose()` on each";
    expect(await guesses()).toEqual([
      'it may answer with a file. Declare: `returns: () => StreamableFile`',
      "its file fields are found by trying. Declare: `files: ['scan']`",
      fields,
    ]);
    const declared = { print: { returns: () => StreamableFile }, scan: { files: ['scan'] } };
    expect(await guesses(declared)).toEqual([fields]);
  });

  it('reports a rule that reads a resource which its route does not name', async () => {
    const paying = (scope) => {
      @Resource()
      class Order {}
      @Resource(Order)
      @Controller('orders')
      class Orders {
        @Loader() load() {}
        @Get(':id') @Transition() show() {}
        @Post('pay') @Transition({ when: (it) => it?.status !== 'paid', scope }) pay() {}
      }
      return bootError(platform, { controllers: [Orders], options: { strict: true } });
    };
    expect(await paying(undefined)).toContain('gets `undefined` for the resource');
    expect(await paying('collection')).toBe('It booted.');
  });

  it('reports a route parameter that may be a property without a decorator', async () => {
    @Resource()
    class Article {
      slug;
    }
    @Resource(Article)
    @Controller('articles')
    class Articles {
      @Get(':slug') @Transition() show() {}
    }
    const { logs } = await serve(platform, { controllers: [Articles] });
    expect(logs.warn).toEqual([expect.stringContaining("params: { slug: 'slug' }")]);
  });

  it.each([true, false])('constructs no resource for its reference (guess: %s)', async (guess) => {
    const { controllers, numbers } = invoices();
    const { get } = await serve(platform, { controllers, options: { guess, reference: true } });
    const { status } = await get('/reference/resources/invoice', 'application/json');
    expect([status, numbers.last]).toEqual([200, 0]);
  });
});

it.each([
  [true, 1],
  [false, 2],
])('clears an onSend hook that does not read the payload (guess: %s)', async (guess, runs) => {
  let calls = 0;
  const hook = async (_request, _reply, payload) => {
    calls++;
    return payload;
  };
  const setup = (app) => app.getHttpAdapter().getInstance().addHook('onSend', hook);
  const { controllers } = invoices();
  await (
    await serve('fastify', { controllers, options: { guess }, setup })
  ).read('hal', '/invoices/1');
  expect(calls).toBe(runs);
});
