import {
  Body,
  Controller,
  Get,
  Injectable,
  Module,
  Post,
  UseGuards,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { IsInt } from 'class-validator';
import {
  Current,
  Field,
  HypermediaModule,
  Loader,
  Resource,
  Transition,
  type ChoicesProvider,
  type TransitionContext,
} from 'nestjs-hypermedia';

/** What the app's sign-in puts in `request.user`. */
interface Account {
  id: number;
  role: 'customer' | 'staff';
}

@Injectable()
class RolesGuard implements CanActivate {
  canActivate(context: ExecutionContext) {
    return context.switchToHttp().getRequest<{ user: Account }>().user.role === 'staff';
  }
}

@Injectable()
class ProductChoices implements ChoicesProvider {
  choices() {
    return [{ value: 1, title: 'Green tea' }];
  }
}

class NewItem {
  @Field({ options: ProductChoices }) @IsInt() productId!: number;
}

@Resource({ state: 'status' })
export class Order {
  id!: number;
  status!: string;
  ownerId!: number;
  lines!: NewItem[];
}

@Resource(Order)
@Controller('orders')
class OrdersController {
  private readonly orders: Order[] = [{ id: 1, status: 'cart', ownerId: 1, lines: [] }];

  @Loader()
  load({ id }: { id: string }) {
    return this.orders.find((order) => String(order.id) === id);
  }

  @Get(':id')
  @Transition()
  show(@Current() order: Order) {
    return order;
  }

  @Post(':id/items')
  @Transition({ from: 'cart' })
  addItem(@Current() order: Order, @Body() item: NewItem) {
    order.lines.push(item);
    return order;
  }

  @Post(':id/checkout')
  @Transition({
    from: 'cart',
    to: 'placed',
    when: (order: Order) => order.lines.length > 0,
    allow: (order: Order, { user }: TransitionContext<Account>) => user.id === order.ownerId,
  })
  checkout(@Current() order: Order) {
    return Object.assign(order, { status: 'placed' });
  }

  @Post(':id/ship')
  @UseGuards(RolesGuard)
  @Transition({ from: 'placed', to: 'shipped' })
  ship(@Current() order: Order) {
    return Object.assign(order, { status: 'shipped' });
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false, guards: [RolesGuard] })],
  controllers: [OrdersController],
  providers: [ProductChoices],
})
export class WorkflowModule {}
