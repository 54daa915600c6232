import { Body, Controller, Get, Put, Query, UseGuards } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Current, Loader, Page, Resource, Transition } from 'nestjs-hypermedia';
import { MoreThan, Repository } from 'typeorm';
import { SignedIn, StaffOnly } from '../accounts/guards.js';
import { isOwnerOrStaff, type Caller } from '../accounts/permissions.js';
import { findById } from '../database/ids.js';
import { Order } from '../orders/order.entity.js';
import { OrderQuery } from '../orders/order.inputs.js';
import { OrdersService } from '../orders/orders.service.js';
import { Customer } from './customer.entity.js';
import { CustomerDetails, CustomerQuery } from './customer.inputs.js';

const allow = ({ id }: Customer, caller: Caller): boolean =>
  isOwnerOrStaff({ customerId: id }, caller);

/** The shop's customers. */
@Resource(Customer)
@Controller('customers')
@UseGuards(SignedIn)
export class CustomersController {
  constructor(
    @InjectRepository(Customer) private readonly customers: Repository<Customer>,
    private readonly ordersService: OrdersService,
  ) {}

  @Loader()
  load({ id }: { id: string }): Promise<Customer | null> {
    return findById(this.customers, id);
  }

  @Get()
  @UseGuards(StaffOnly)
  @Transition()
  async list(@Query() { cursor, size }: CustomerQuery): Promise<Page<Customer>> {
    const found = await this.customers.find({
      where: { id: MoreThan(cursor) },
      order: { id: 'ASC' },
      take: size + 1,
    });
    return Page.cursor(found.slice(0, size), {
      next: found.length > size ? found[size - 1]?.id : null,
    });
  }

  @Get(':id')
  @Transition({ allow })
  show(@Current() customer: Customer): Customer {
    return customer;
  }

  @Put(':id')
  @Transition({ allow })
  update(@Current() customer: Customer, @Body() details: CustomerDetails): Promise<Customer> {
    return this.customers.save(this.customers.merge(customer, details), { transaction: false });
  }

  @Get(':id/orders')
  @Transition({ allow, returns: () => Order })
  orders(@Current() customer: Customer, @Query() query: OrderQuery): Promise<Page<Order>> {
    return this.ordersService.list(query, customer.id);
  }
}
