import { Body, Controller, Get, Put, UseGuards } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { SignedIn, StaffOnly } from '../accounts/guards.js';
import { isOwnerOrStaff, type Caller } from '../accounts/permissions.js';
import { findById } from '../database/ids.js';
import { Order } from '../orders/order.entity.js';
import { OrdersService } from '../orders/orders.service.js';
import { Customer } from './customer.entity.js';
import { CustomerDetails } from './customer.inputs.js';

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
  list(): Promise<Customer[]> {
    return this.customers.find({ order: { id: 'ASC' } });
  }

  @Get(':id')
  @Transition({ allow })
  show(@Current() customer: Customer): Customer {
    return customer;
  }

  @Put(':id')
  @Transition({ allow })
  update(@Current() customer: Customer, @Body() details: CustomerDetails): Promise<Customer> {
    return this.customers.save(this.customers.merge(customer, details));
  }

  @Get(':id/orders')
  @Transition({ allow, returns: () => Order })
  orders(@Current() customer: Customer): Promise<Order[]> {
    return this.ordersService.list({}, customer.id);
  }
}
