import {
  Body,
  Controller,
  Get,
  HttpCode,
  NotFoundException,
  Param,
  Post,
  Query,
} from '@nestjs/common';
import { Resource, Transition } from 'nestjs-hypermedia';
import { Order, OrderStatus } from './order.entity.js';
import { NewItem, NewOrder, OrderQuery, Payment } from './order.inputs.js';
import { OrdersService } from './orders.service.js';

const { Cart, Placed, Paid, Shipped, Cancelled } = OrderStatus;

/** The life of an order. */
@Resource(Order)
@Controller('orders')
export class OrdersController {
  constructor(private readonly orders: OrdersService) {}

  @Get()
  @Transition()
  list(@Query() query: OrderQuery): Promise<Order[]> {
    return this.orders.list(query);
  }

  @Post()
  @Transition({ title: 'Start a Cart', to: Cart })
  create(@Body() { customerId }: NewOrder): Promise<Order> {
    return this.orders.create(customerId);
  }

  @Get(':id')
  @Transition()
  async show(@Param('id') id: string): Promise<Order> {
    const order = await this.orders.find(id);
    if (!order) throw new NotFoundException();
    return order;
  }

  @Post(':id/items')
  @HttpCode(200)
  @Transition({ from: Cart })
  async addItem(@Param('id') id: string, @Body() item: NewItem): Promise<Order> {
    return this.orders.addItem(await this.show(id), item);
  }

  @Post(':id/checkout')
  @HttpCode(200)
  @Transition({ from: Cart, to: Placed, when: (order: Order) => order.lines.length > 0 })
  async checkout(@Param('id') id: string): Promise<Order> {
    return this.orders.change(await this.show(id), { status: Placed });
  }

  @Post(':id/pay')
  @HttpCode(200)
  @Transition({ from: Placed, to: Paid })
  async pay(@Param('id') id: string, @Body() payment: Payment): Promise<Order> {
    return this.orders.change(await this.show(id), {
      status: Paid,
      internalNote: `Paid by ${payment.method}`,
    });
  }

  @Post(':id/ship')
  @HttpCode(200)
  @Transition({ from: Paid, to: Shipped })
  async ship(@Param('id') id: string): Promise<Order> {
    return this.orders.change(await this.show(id), { status: Shipped });
  }

  @Post(':id/cancel')
  @HttpCode(200)
  @Transition({ from: [Cart, Placed], to: Cancelled })
  async cancel(@Param('id') id: string): Promise<Order> {
    return this.orders.change(await this.show(id), { status: Cancelled });
  }
}
