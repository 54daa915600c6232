import {
  Injectable,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Account } from './account.entity.js';
import { AccountsService } from './accounts.service.js';

interface Request {
  headers: { authorization?: string };
  user?: Account;
}

const requestOf = (context: ExecutionContext): Request => context.switchToHttp().getRequest();

/**
 * Reads HTTP Basic credentials on every route, and lets callers without any pass as guests. It asks
 * the database and sets a header, so it is not among the `guards` that hypermedia may ask.
 */
@Injectable()
export class BasicSignIn implements CanActivate {
  constructor(
    private readonly accounts: AccountsService,
    private readonly host: HttpAdapterHost,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = requestOf(context);
    const { authorization } = request.headers;
    if (authorization !== undefined) {
      const encoded = /^Basic +(\S+)$/i.exec(authorization)?.[1] ?? '';
      const [username = '', ...password] = Buffer.from(encoded, 'base64').toString().split(':');
      request.user = await this.accounts.signIn(username, password.join(':'));
    }
    if (request.user) return true;

    // A 401 needs this challenge, and any other response may have it.
    const response: unknown = context.switchToHttp().getResponse();
    this.host.httpAdapter.setHeader(
      response,
      'WWW-Authenticate',
      'Basic realm="The Shop", charset="UTF-8"',
    );
    if (authorization === undefined) return true;
    throw new UnauthorizedException('The name or the password is wrong.');
  }
}

function accountOf(context: ExecutionContext): Account {
  const { user } = requestOf(context);
  if (!user) throw new UnauthorizedException('Sign in with HTTP Basic.');
  return user;
}

/** Refuses guests. */
@Injectable()
export class SignedIn implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    return Boolean(accountOf(context));
  }
}

/** Refuses all but staff. */
@Injectable()
export class StaffOnly implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    return accountOf(context).role === 'staff';
  }
}
