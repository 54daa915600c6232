// An app as most are: Nest's serializer, a logging interceptor, a guard, rules, an embed and a version.
import {
  Body,
  ClassSerializerInterceptor,
  ConflictException,
  Controller,
  ForbiddenException,
  Get,
  Injectable,
  NotFoundException,
  Param,
  Post,
  Req,
  SetMetadata,
  type CallHandler,
  type CanActivate,
  type ExecutionContext,
  type ModuleMetadata,
  type NestInterceptor,
} from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, Reflector } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import {
  Embed,
  HypermediaModule,
  Loader,
  Resource,
  Transition,
  type TransitionContext,
} from 'nestjs-hypermedia';
import { tap, type Observable } from 'rxjs';
import { Customer, Order, Payment } from './orders.js';

interface User {
  readonly id: number;
  readonly role: string;
}

@Resource()
class Shipment {
  carrier = 'Post';
  @Exclude() internalNote = 'Not for the customer';

  constructor(readonly id: number) {}
}

@Resource({ name: 'Order', state: 'status', version: 'version' })
class ShippedOrder extends Order {
  version = 1;
  @Embed(() => Shipment) shipment = new Shipment(this.id);
}

let orders = [new ShippedOrder(1)];

/** Makes the list this long. */
export function fillTypicalStore(length: number): void {
  orders = Array.from({ length }, (_, i) => new ShippedOrder(i + 1));
}

const first = (): ShippedOrder => orders[0] as ShippedOrder;

@Injectable()
class RolesGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context
      .switchToHttp()
      .getRequest<{ headers: Record<string, string>; user: User }>();
    request.user = { id: 1, role: request.headers.authorization?.slice('Bearer '.length) ?? '' };
    const targets = [context.getHandler(), context.getClass()];
    const roles = this.reflector.getAllAndOverride<string[] | undefined>('roles', targets);
    return roles?.includes(request.user.role) ?? true;
  }
}

/** It keeps its last line, so that writing a log is no part of the figures. */
@Injectable()
class LoggingInterceptor implements NestInterceptor {
  line = '';

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const start = Date.now();
    const log = (): void => {
      this.line = `${context.getHandler().name} ${Date.now() - start} ms`;
    };
    return next.handle().pipe(tap(log));
  }
}

const allow = (order: ShippedOrder | undefined, { user }: TransitionContext<User>): boolean =>
  user.role === 'staff' || user.id === order?.customerId;
const isStaff = (_: unknown, { user }: TransitionContext<User>): boolean => user.role === 'staff';

@Resource(ShippedOrder)
@Controller('orders')
@SetMetadata('roles', ['staff', 'customer'])
class OrdersController {
  @Loader() load({ id }: { id: string }): ShippedOrder | undefined {
    return orders[Number(id) - 1];
  }
  @Get() @Transition({ allow: isStaff }) list(): ShippedOrder[] {
    return orders;
  }
  @Get(':id') @Transition({ allow }) show(): ShippedOrder {
    return first();
  }
  @Post(':id/cancel') @Transition({ from: ['cart', 'placed'], allow }) cancel(): ShippedOrder {
    return first();
  }
  @Post(':id/pay') @Transition({ from: 'placed', allow }) pay(@Body() payment: Payment): Payment {
    return payment;
  }
}

@Resource(Customer)
@Controller('customers')
class CustomersController {
  @Loader() load(): Customer {
    return new Customer();
  }
  @Get(':id') @Transition({ allow: isStaff }) show(): Customer {
    return new Customer();
  }
}

@Resource(Shipment)
@Controller('shipments')
class ShipmentsController {
  @Loader() load(): Shipment {
    return first().shipment;
  }
  @Get(':id') @Transition({ allow: isStaff }) show(): Shipment {
    return first().shipment;
  }
}

const providers = [
  { provide: APP_GUARD, useClass: RolesGuard },
  { provide: APP_INTERCEPTOR, useClass: LoggingInterceptor },
  { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
];

/** The same routes before the library came. Without the module, those with rules would refuse. */
@Controller('orders')
@SetMetadata('roles', ['staff', 'customer'])
class PlainOrdersController {
  @Get() list(): ShippedOrder[] {
    return orders;
  }
  @Get(':id') show(): ShippedOrder {
    return first();
  }
  /** It checks by hand what the loader and the rules check. */
  @Post(':id/cancel') cancel(
    @Param('id') id: string,
    @Req() request: { user: User },
  ): ShippedOrder {
    const order = orders[Number(id) - 1];
    if (!order) throw new NotFoundException();
    if (!allow(order, { user: request.user, request })) throw new ForbiddenException();
    if (!['cart', 'placed'].includes(order.status)) throw new ConflictException();
    return order;
  }
}

/** The app without the module. */
export const typicalApp: ModuleMetadata = { controllers: [PlainOrdersController], providers };

/** The app with it. */
export function typicalModule(): ModuleMetadata {
  return {
    imports: [HypermediaModule.forRoot({ guards: [RolesGuard], strict: true })],
    controllers: [OrdersController, CustomersController, ShipmentsController],
    providers,
  };
}
