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
 * Reads Basic credentials or a Bearer token on every route, and lets callers without any pass as guests. It asks
 * the database and sets a header, so it is not among the `guards` that hypermedia may ask.
 */
@Injectable()
export class SignIn implements CanActivate {
  constructor(
    private readonly accounts: AccountsService,
    private readonly host: HttpAdapterHost,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = requestOf(context);
    const { authorization } = request.headers;
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token !== undefined) request.user = await this.accounts.signInWithToken(token);
    else if (authorization !== undefined) {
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
      'Basic realm="The Shop", charset="UTF-8", Bearer realm="The Shop"',
    );
    if (authorization === undefined) return true;
    throw new UnauthorizedException(
      token === undefined
        ? 'The name or the password is wrong.'
        : 'The token is wrong, or has expired.',
    );
  }
}

function accountOf(context: ExecutionContext): Account {
  const { user } = requestOf(context);
  if (!user) throw new UnauthorizedException('Sign in with HTTP Basic, or with a Bearer token.');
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
