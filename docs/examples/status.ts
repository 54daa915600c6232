import { Body, Controller, Get, Module, Put } from '@nestjs/common';
import { IsString } from 'class-validator';
import { Current, HypermediaModule, Loader, Resource, Transition } from 'nestjs-hypermedia';

@Resource({ state: 'status' })
class Order {
  id!: number;
  status!: string;
}

class StatusChange {
  @IsString() status!: string;
}

@Resource(Order)
@Controller('orders')
class OrdersController {
  private readonly orders: Order[] = [{ id: 1, status: 'placed' }];

  @Loader()
  load({ id }: { id: string }) {
    return this.orders.find((order) => String(order.id) === id);
  }

  @Get(':id')
  @Transition()
  show(@Current() order: Order) {
    return order;
  }

  @Put(':id/status')
  @Transition({ nextStates: { placed: ['paid', 'cancelled'], paid: ['shipped'] } })
  setStatus(@Current() order: Order, @Body() { status }: StatusChange) {
    return Object.assign(order, { status });
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false, strict: true })],
  controllers: [OrdersController],
})
export class StatusModule {}
