import { Controller, Get, Post } from '@nestjs/common';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';

@Resource({ state: 'status' })
export class Order {
  id!: number;
  status!: string;
}

@Resource(Order)
@Controller('orders')
export class OrdersController {
  private readonly orders: Order[] = [{ id: 2, status: 'placed' }];

  @Loader()
  load({ id }: { id: string }) {
    return this.orders.find((order) => String(order.id) === id);
  }

  @Get(':id')
  @Transition()
  show(@Current() order: Order) {
    return order;
  }

  @Post(':id/pay')
  @Transition({ from: 'placed', to: 'paid' }) // offered while placed, and a 409 otherwise
  pay(@Current() order: Order) {
    return Object.assign(order, { status: 'paid' });
  }
}
