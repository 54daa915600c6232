import { Body, Controller, Delete, Get, NotFoundException, Param, Put } from '@nestjs/common';
import { Resource, Transition } from 'nestjs-hypermedia';
import { LineItem, Order, OrderStatus } from './order.entity.js';
import { ItemChanges } from './order.inputs.js';
import { OrdersService } from './orders.service.js';

type ItemParams = { orderId: string; productId: string };

/** The lines of an order. A change answers with the whole order, whose total it changes. */
@Resource(LineItem)
@Controller('orders/:orderId/items/:productId')
export class LineItemsController {
  constructor(private readonly orders: OrdersService) {}

  @Get()
  @Transition()
  async show(@Param() { orderId, productId }: ItemParams): Promise<LineItem> {
    const order = await this.orders.find(orderId);
    const item = order?.items.find((it) => String(it.productId) === productId);
    if (!item) throw new NotFoundException();
    return item;
  }

  @Put()
  @Transition({ from: OrderStatus.Cart, returns: () => Order })
  async changeQuantity(
    @Param() params: ItemParams,
    @Body() { quantity }: ItemChanges,
  ): Promise<Order> {
    const item = await this.show(params);
    return this.orders.setQuantity(item.order, item.productId, quantity);
  }

  @Delete()
  @Transition({ from: OrderStatus.Cart, returns: () => Order })
  async remove(@Param() params: ItemParams): Promise<Order> {
    const item = await this.show(params);
    return this.orders.setQuantity(item.order, item.productId, 0);
  }
}
