import { Controller, Get, HttpCode, Post, UnauthorizedException, UseGuards } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { Customer } from '../customers/customer.entity.js';
import { Order } from '../orders/order.entity.js';
import { OrdersService } from '../orders/orders.service.js';
import { Account } from './account.entity.js';
import { SignedIn } from './guards.js';
import { SignedInAs } from './permissions.js';
import { issueToken } from './tokens.js';

/** Who the caller is. */
@Resource()
export class Session {
  @Expose() name!: string;
  @Expose() role!: string;
  @LinkTo(() => Customer, { rel: 'customer' }) customerId!: number | null;
  @Exclude() @LinkTo(() => Order, { rel: 'cart' }) cartId?: number;
}

/** A Bearer token. */
@Resource()
export class Token {
  @Expose() token!: string;
  @Expose() expiresAt!: Date;
}

/** The caller's own session. */
@Resource(Session)
@Controller('session')
export class SessionController {
  constructor(private readonly orders: OrdersService) {}

  @Get()
  @Transition({ rel: 'self', title: 'Your Account', cache: { private: true } })
  async show(@SignedInAs() account: Account | undefined): Promise<Session> {
    const customerId = account?.customerId ?? null;
    const cart = customerId === null ? null : await this.orders.cartOf(customerId);
    return Object.assign(new Session(), {
      name: account?.username ?? 'Guest',
      role: account?.role ?? 'guest',
      customerId,
      cartId: cart?.id,
    });
  }

  /** Guests are offered no link that would refuse them. This 401 is how a browser comes to ask for a password. */
  @Post()
  @HttpCode(200)
  @Transition()
  signIn(@SignedInAs() account: Account | undefined): Promise<Session> {
    if (!account) throw new UnauthorizedException('Sign in with HTTP Basic.');
    return this.show(account);
  }

  @Post('tokens')
  @UseGuards(SignedIn)
  @Transition({
    returns: () => Token,
    description: 'Gives a Bearer token that signs you in for a day.',
  })
  createToken(@SignedInAs() account: Account): Token {
    return issueToken(account);
  }
}
