// The app that is bundled. It prints what it serves and warns of on each platform, and stops.
import 'reflect-metadata';
import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Module,
  Post,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory, Reflector, type AbstractHttpAdapter } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsInt, IsString, ValidateNested } from 'class-validator';
import {
  Current,
  Embed,
  Field,
  HypermediaModule,
  Loader,
  Resource,
  Transition,
} from 'nestjs-hypermedia';

@Resource({ name: 'Customer' })
class Customer {
  id = 7;
  @Exclude() hash = 'secret';
  @Expose({ name: 'nick' }) nickname = 'Ada';
}

@Resource({ state: 'status' })
class Order {
  id = 1;
  status = 'placed';
  @Exclude() note = 'secret';
  @Embed(() => Customer) customer = new Customer();
}

class Card {
  @IsString() holder!: string;
}

class Payment {
  @Field({ title: 'Your message', type: 'textarea' }) @IsString() message!: string;
  @Type(() => Number) @IsInt() tip: unknown;
  @Type(() => Card) @ValidateNested() card!: object;
}

@Resource(Order)
@Controller('orders')
class OrdersController {
  @Loader()
  load(): Order {
    return new Order();
  }

  @Get(':id')
  @Transition()
  show(@Current() order: Order): Order {
    return order;
  }

  @Get(':id/note')
  @Transition()
  note(): string[] {
    return ['fragile'];
  }

  @Post(':id/pay')
  @Transition({ from: 'placed' })
  pay(@Current() order: Order, @Body() payment: Payment): Order {
    return Object.assign(order, { tip: payment.tip, isCard: payment.card instanceof Card });
  }
}

@Module({
  imports: [HypermediaModule.forRoot()],
  controllers: [OrdersController],
})
class AppModule {}

async function observe(adapter: AbstractHttpAdapter): Promise<object> {
  const warnings: string[] = [];
  const logger = { log() {}, warn: (it: string) => warnings.push(it), error: console.error };
  const app = await NestFactory.create(AppModule, adapter, { logger, abortOnError: false });
  // Nest would inject the Reflector by its name, which a minifier changes.
  app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector)));
  app.useGlobalPipes(new ValidationPipe({ transform: true }));
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const call = async (path: string, init: RequestInit): Promise<unknown> =>
    (await fetch(`${url}/orders/1${path}`, init)).json();
  const pay = (type: string, body: string): Promise<unknown> =>
    call('/pay', { method: 'POST', headers: { 'content-type': type }, body });
  const asSiren = { headers: { accept: 'application/vnd.siren+json' } };
  const payment = JSON.stringify({ message: 'Thanks', tip: '2', card: { holder: 'Ada' } });
  const seen = {
    url,
    warnings,
    json: await call('', {}),
    siren: await call('', asSiren),
    note: await call('/note', asSiren),
    paidByForm: await pay('application/x-www-form-urlencoded', 'message=Hi&tip=2&card.holder=Ada'),
    paidByHal: await pay('application/hal+json', payment),
  };
  await app.close();
  return seen;
}

async function main(): Promise<void> {
  const express = await observe(new ExpressAdapter());
  const fastify = await observe(new FastifyAdapter());
  console.log(JSON.stringify({ express, fastify }));
}

void main();
