import assert from 'node:assert/strict';
import { Test } from '@nestjs/testing';
import { HypermediaModule } from 'nestjs-hypermedia';
import { crawl, offered } from 'nestjs-hypermedia/testing';
import request from 'supertest';
import { Order, OrdersController } from './orders.controller.js';

export async function testOrders() {
  const module = await Test.createTestingModule({
    imports: [HypermediaModule.forRoot({ guess: false, strict: true })],
    controllers: [OrdersController],
  }).compile();
  const app = await module.createNestApplication().init();

  const { body } = await request(app.getHttpServer()).get('/orders/2?accept=hal');
  assert.deepEqual(Object.keys(body._links), ['self', 'pay']);
  assert.deepEqual(await offered(app, { id: 2, status: 'placed' }, { type: Order }), ['pay']);
  assert.deepEqual((await crawl(app, { path: '/orders/2', writes: true })).problems, []);

  await app.close();
}
