import { Controller, Get, HttpCode, Post, UnauthorizedException, UseGuards } from '@nestjs/common';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { Customer } from '../customers/customer.entity.js';
import { Account } from './account.entity.js';
import { SignedIn } from './guards.js';
import { SignedInAs } from './permissions.js';
import { issueToken } from './tokens.js';

/** Who the caller is. */
@Resource()
export class Session {
  name!: string;
  role!: string;
  @LinkTo(() => Customer, { rel: 'customer' }) customerId!: number | null;
}

/** A Bearer token. */
@Resource()
export class Token {
  token!: string;
  expiresAt!: Date;
}

/** The caller's own session. */
@Resource(Session)
@Controller('session')
export class SessionController {
  @Get()
  @Transition({ rel: 'self', title: 'Your Account', cache: { private: true } })
  show(@SignedInAs() account: Account | undefined): Session {
    return {
      name: account?.username ?? 'Guest',
      role: account?.role ?? 'guest',
      customerId: account?.customerId ?? null,
    };
  }

  /** Guests are offered no link that would refuse them. This 401 is how a browser comes to ask for a password. */
  @Post()
  @HttpCode(200)
  @Transition()
  signIn(@SignedInAs() account: Account | undefined): Session {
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
