import { BadRequestException, ConflictException, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import type { Page } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { findById } from '../database/ids.js';
import { pageOf } from '../database/paging.js';
import { Product } from '../products/product.entity.js';
import { lineFor, Order, OrderStatus } from './order.entity.js';
import { MAX_QUANTITY, type NewItem, type OrderQuery } from './order.inputs.js';

/** Reads and writes orders. */
@Injectable()
export class OrdersService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    @InjectRepository(Product) private readonly products: Repository<Product>,
  ) {}

  find(id: string): Promise<Order | null> {
    return findById(this.orders, id);
  }

  /** The orders of one customer, or of all. */
  list({ status, ...page }: OrderQuery, customerId: number | undefined): Promise<Page<Order>> {
    const where = { ...(customerId && { customerId }), ...(status && { status }) };
    return pageOf(this.orders.createQueryBuilder('o').where(where), page);
  }

  /** A customer's newest cart. */
  cartOf(customerId: number): Promise<Order | null> {
    const where = { customerId, status: OrderStatus.Cart };
    return this.orders.findOne({ where, order: { id: 'DESC' } });
  }

  create(customerId: number): Promise<Order> {
    return this.orders.save(
      this.orders.create({ customerId, status: OrderStatus.Cart, lines: [] }),
      { transaction: false },
    );
  }

  async addItem(order: Order, { productId, quantity }: NewItem): Promise<Order> {
    const product = await this.products.findOneBy({ id: productId, available: true });
    if (!product) throw new BadRequestException(['productId must be that of an available product']);
    const earlier = order.lines.find((line) => line.productId === productId);
    if (earlier) return this.setQuantity(order, productId, earlier.quantity + quantity);
    return this.change(order, { lines: [...order.lines, lineFor(product, quantity)] });
  }

  /** A quantity of 0 removes the line. */
  async setQuantity(order: Order, productId: number, quantity: number): Promise<Order> {
    if (quantity > MAX_QUANTITY) {
      throw new BadRequestException([`quantity must not come to more than ${MAX_QUANTITY}`]);
    }
    const lines = order.lines
      .map((line) => (line.productId === productId ? { ...line, quantity } : line))
      .filter((line) => line.quantity > 0);
    return this.change(order, { lines });
  }

  /**
   * Writes only if the order is still as it was read. The rules were checked against that reading,
   * so of several racing requests exactly one succeeds.
   */
  async change(
    order: Order,
    changes: Partial<Pick<Order, 'status' | 'lines' | 'internalNote'>>,
  ): Promise<Order> {
    const { id, version } = order;
    const next = { ...changes, version: version + 1 };
    const { affected } = await this.orders.update({ id, version }, next);
    if (affected !== 1) throw new ConflictException('The order has just changed. Read it again.');
    return Object.assign(new Order(), order, next);
  }
}
