import { Controller, Get, Post, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Resource, Transition } from 'nestjs-hypermedia';
import { multipart, PNG, png } from '../support/files.js';
import { serve } from '../support/server.js';
import { traced } from './sentry.js';

@Resource()
class Order {}
@Resource(Order)
@Controller('orders')
class Orders {
  @Get(':id') @Transition() show() {
    return { id: 1 };
  }
  @Post(':id/scan') @Transition() @UseInterceptors(FileInterceptor('scan')) scan(
    @UploadedFile() { size },
  ) {
    return { id: 1, size };
  }
}

it('offers and takes an upload whose interceptor and handler Sentry traces', async () => {
  const { get, call } = await serve('express', {
    controllers: [Orders],
    options: { strict: true },
  });
  const [{ href, fields }] = (await get('/orders/1', 'siren')).json.actions;
  expect(fields).toMatchObject([{ name: 'scan', type: 'file' }]);
  const request = { method: 'POST', accept: 'hal', ...(await multipart({ scan: png() })) };
  expect((await call(href, request)).json.size).toBe(PNG.length);
  expect([...traced]).toEqual(
    expect.arrayContaining(['auto.http.nestjs', 'auto.middleware.nestjs.interceptor']),
  );
});
