import { Controller, Get, Module, Param, ParseIntPipe } from '@nestjs/common';
import { HypermediaModule, represent, Resource, Transition } from 'nestjs-hypermedia';
import { Order } from './orders.controller.js';

@Resource(Order)
@Controller('orders')
class OrdersController {
  @Get(':id')
  @Transition()
  show(@Param('id', ParseIntPipe) id: number) {
    const order: Order = { id, status: 'placed' };
    return represent(order, {
      links: { help: 'https://example.com/help', up: { href: '/orders', title: 'All orders' } },
      meta: { currency: 'EUR' },
    });
  }
}

@Module({ imports: [HypermediaModule.forRoot()], controllers: [OrdersController] })
export class OwnLinksModule {}
