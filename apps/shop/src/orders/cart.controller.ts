import { Body, Controller, HttpCode, Post, UseGuards } from '@nestjs/common';
import { Current, Resource, Transition } from 'nestjs-hypermedia';
import { SignedIn } from '../accounts/guards.js';
import { isCustomer, SignedInAs } from '../accounts/permissions.js';
import { Product } from '../products/product.entity.js';
import { Order } from './order.entity.js';
import { Amount } from './order.inputs.js';
import { OrdersService } from './orders.service.js';

/** The way from a product into the caller's cart, which is started if there is none. */
@Resource(Product)
@Controller('products/:productId/cart')
@UseGuards(SignedIn)
export class CartController {
  constructor(private readonly orders: OrdersService) {}

  @Post()
  @HttpCode(200)
  @Transition({
    title: 'Add to Cart',
    when: (product: Product) => product.available,
    allow: isCustomer,
    returns: () => Order,
  })
  async addToCart(
    @Current() { id }: Product,
    @Body() { quantity }: Amount,
    @SignedInAs() { customerId }: { customerId: number },
  ): Promise<Order> {
    const cart = (await this.orders.cartOf(customerId)) ?? (await this.orders.create(customerId));
    return this.orders.addItem(cart, { productId: id, quantity });
  }
}
