import { Body, Controller, Delete, Get, Put, UseGuards } from '@nestjs/common';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { SignedIn } from '../accounts/guards.js';
import { isOwner, isOwnerOrStaff, type Caller } from '../accounts/permissions.js';
import { LineItem, Order, OrderStatus } from './order.entity.js';
import { ItemChanges } from './order.inputs.js';
import { OrdersService } from './orders.service.js';

/** A change answers with the whole order, whose total it changes. */
const EDIT = {
  from: OrderStatus.Cart,
  allow: (item: LineItem, caller: Caller) => isOwner(item.order, caller),
  returns: () => Order,
};

/** The lines of an order. */
@Resource(LineItem)
@Controller('orders/:orderId/items/:productId')
@UseGuards(SignedIn)
export class LineItemsController {
  constructor(private readonly orders: OrdersService) {}

  @Loader()
  async load(params: { orderId: string; productId: string }): Promise<LineItem | undefined> {
    const order = await this.orders.find(params.orderId);
    return order?.items.find((item) => String(item.productId) === params.productId);
  }

  @Get()
  @Transition({ allow: (item: LineItem, caller: Caller) => isOwnerOrStaff(item.order, caller) })
  show(@Current() item: LineItem): LineItem {
    return item;
  }

  @Put()
  @Transition(EDIT)
  changeQuantity(@Current() item: LineItem, @Body() { quantity }: ItemChanges): Promise<Order> {
    return this.orders.setQuantity(item.order, item.productId, quantity);
  }

  @Delete()
  @Transition(EDIT)
  remove(@Current() item: LineItem): Promise<Order> {
    return this.orders.setQuantity(item.order, item.productId, 0);
  }
}
