import { Body, Controller, Get, HttpCode, Post, Query, UseGuards } from '@nestjs/common';
import { Current, Loader, Page, Resource, Transition } from 'nestjs-hypermedia';
import { Account } from '../accounts/account.entity.js';
import { SignedIn, StaffOnly } from '../accounts/guards.js';
import { isCustomer, isOwner, isOwnerOrStaff, SignedInAs } from '../accounts/permissions.js';
import { Order, OrderStatus } from './order.entity.js';
import { NewItem, OrderQuery, Payment } from './order.inputs.js';
import { OrdersService } from './orders.service.js';

const { Cart, Placed, Paid, Shipped, Cancelled } = OrderStatus;

/** The life of an order. Each rule stands once: it shows the link, and it guards the route. */
@Resource(Order)
@Controller('orders')
@UseGuards(SignedIn)
export class OrdersController {
  constructor(private readonly orders: OrdersService) {}

  @Loader()
  load({ id }: { id: string }): Promise<Order | null> {
    return this.orders.find(id);
  }

  @Get()
  @Transition({ title: 'Search' })
  list(@Query() query: OrderQuery, @SignedInAs() account: Account): Promise<Page<Order>> {
    return this.orders.list(query, account.customerId ?? undefined);
  }

  @Post()
  @Transition({ title: 'Start a Cart', to: Cart, allow: isCustomer })
  create(@SignedInAs() { customerId }: { customerId: number }): Promise<Order> {
    return this.orders.create(customerId);
  }

  @Get(':id')
  @Transition({ allow: isOwnerOrStaff })
  show(@Current() order: Order): Order {
    return order;
  }

  @Post(':id/items')
  @HttpCode(200)
  @Transition({ from: Cart, allow: isOwner })
  addItem(@Current() order: Order, @Body() item: NewItem): Promise<Order> {
    return this.orders.addItem(order, item);
  }

  @Post(':id/checkout')
  @HttpCode(200)
  @Transition({
    from: Cart,
    to: Placed,
    when: (order: Order) => order.lines.length > 0,
    allow: isOwner,
  })
  checkout(@Current() order: Order): Promise<Order> {
    return this.orders.change(order, { status: Placed });
  }

  @Post(':id/pay')
  @HttpCode(200)
  @Transition({ from: Placed, to: Paid, allow: isOwner })
  pay(@Current() order: Order, @Body() { method }: Payment): Promise<Order> {
    return this.orders.change(order, { status: Paid, internalNote: `Paid by ${method}` });
  }

  @Post(':id/ship')
  @HttpCode(200)
  @UseGuards(StaffOnly)
  @Transition({ from: Paid, to: Shipped })
  ship(@Current() order: Order): Promise<Order> {
    return this.orders.change(order, { status: Shipped });
  }

  @Post(':id/cancel')
  @HttpCode(200)
  @Transition({ from: [Cart, Placed], to: Cancelled, allow: isOwnerOrStaff })
  cancel(@Current() order: Order): Promise<Order> {
    return this.orders.change(order, { status: Cancelled });
  }
}
