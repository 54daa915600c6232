// The app that is built against the installed package. It prints what it serves, and stops.
import { Body, ClassSerializerInterceptor, Controller, Get, Module, Post } from '@nestjs/common';
import { APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { HypermediaModule, Links, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { crawl } from 'nestjs-hypermedia/testing';

@Resource({ state: 'status' })
class Order {
  id = 1;
  status = 'placed';
  @Exclude() note = 'secret';
}

@Resource(Order)
@Controller('orders')
class OrdersController {
  constructor(private readonly links: Links) {}

  @Get(':id')
  @Transition()
  show(): Order {
    return new Order();
  }

  @Post(':id/pay')
  @Transition({ from: 'placed', when: (order: Order) => order.note === 'secret' })
  pay(@Body('method') method: string): string {
    return this.links.to(OrdersController, 'pay', { id: 1, method });
  }

  misspelt(): string {
    // @ts-expect-error The compiler checks the method's name.
    return this.links.to(OrdersController, 'pya', { id: 1 });
  }
}

@Module({
  imports: [HypermediaModule.forRoot()],
  controllers: [OrdersController],
  providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }],
})
class AppModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const bodies: Record<string, unknown> = {};
  for (const type of ['vnd.han+json', 'vnd.siren+json', 'hal+json', 'json']) {
    const response = await fetch(`${url}/orders/1`, { headers: { accept: `application/${type}` } });
    bodies[type] = await response.json();
  }
  const { data: read } = await new Client(`${url}/orders/1`).get<Order>();
  const { problems, visited } = await crawl(app, { path: '/orders/1' });
  console.log(JSON.stringify({ url, bodies, read, problems, visited }));
  await app.close();
}

void main();
