import { Body, Controller, Get, NotFoundException, Param, Put } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Resource, Transition } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { findById } from '../database/ids.js';
import { Order } from '../orders/order.entity.js';
import { OrdersService } from '../orders/orders.service.js';
import { Customer } from './customer.entity.js';
import { CustomerDetails } from './customer.inputs.js';

/** The shop's customers. */
@Resource(Customer)
@Controller('customers')
export class CustomersController {
  constructor(
    @InjectRepository(Customer) private readonly customers: Repository<Customer>,
    private readonly ordersService: OrdersService,
  ) {}

  @Get()
  @Transition()
  list(): Promise<Customer[]> {
    return this.customers.find({ order: { id: 'ASC' } });
  }

  @Get(':id')
  @Transition()
  async show(@Param('id') id: string): Promise<Customer> {
    const customer = await findById(this.customers, id);
    if (!customer) throw new NotFoundException();
    return customer;
  }

  @Put(':id')
  @Transition()
  async update(@Param('id') id: string, @Body() details: CustomerDetails): Promise<Customer> {
    return this.customers.save(this.customers.merge(await this.show(id), details));
  }

  @Get(':id/orders')
  @Transition({ returns: () => Order })
  async orders(@Param('id') id: string): Promise<Order[]> {
    return this.ordersService.list({ customerId: (await this.show(id)).id });
  }
}
