import { Controller, Get, Module, Param, ParseIntPipe } from '@nestjs/common';
import { HypermediaModule, LinkTo, represent, Resource, Transition } from 'nestjs-hypermedia';
import { Order } from './orders.controller.js';

@Resource(Order)
@Controller('orders')
class OrdersController {
  @Get(':id')
  @Transition()
  show(@Param('id', ParseIntPipe) id: number) {
    const order: Order = { id, status: 'placed' };
    return represent(order, {
      links: { help: 'https://example.com/help', up: { href: '/orders', title: 'All orders' } },
      meta: { currency: 'EUR' },
    });
  }
}

@Resource({ links: () => ({ find: { href: '/search{?q}', templated: true } }) })
export class Customer {
  @LinkTo({ href: 'https://billing.example/accounts/{id}', name: 'Account' }, { rel: 'account' })
  accountId!: string;
}

@Resource(Customer)
@Controller('customers')
class CustomersController {
  @Get(':id')
  @Transition()
  show(@Param('id', ParseIntPipe) id: number) {
    return { id, accountId: 'A7' };
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false })],
  controllers: [OrdersController, CustomersController],
})
export class OwnLinksModule {}
