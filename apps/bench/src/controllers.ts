import { Body, Controller, Get, Headers, Post, type Type } from '@nestjs/common';
import { Resource, Transition } from 'nestjs-hypermedia';
import type { HandBuilt } from './hand-built.js';
import { Customer, Order, Payment, store } from './orders.js';

const first = (): Order => store.orders[0] as Order;

/** The orders, without hypermedia. */
@Controller('orders')
export class PlainController {
  @Get() list(): Order[] {
    return store.orders;
  }
  @Get(':id') show(): Order {
    return first();
  }
}

/** The orders, with the library. */
@Resource(Order)
@Controller('orders')
export class OrdersController {
  @Get() @Transition() list(): Order[] {
    return store.orders;
  }
  @Get(':id') @Transition() show(): Order {
    return first();
  }
  @Post(':id/cancel') @Transition({ from: ['cart', 'placed'] }) cancel(): Order {
    return first();
  }
  @Post(':id/pay') @Transition({ from: 'placed' }) pay(@Body() payment: Payment): Payment {
    return payment;
  }
}

/** The target of the orders' links. */
@Resource(Customer)
@Controller('customers')
export class CustomersController {
  @Get(':id') @Transition() show(): Customer {
    return new Customer();
  }
}

/** The orders, as documents built by hand. */
export function handBuiltController(documents: HandBuilt): Type {
  @Controller('orders')
  class HandBuiltController {
    @Get() list(@Headers('host') host: string): object {
      return documents.list(store.orders, `http://${host}`);
    }
    @Get(':id') show(@Headers('host') host: string): object {
      return documents.one(first(), `http://${host}`);
    }
  }
  return HandBuiltController;
}
