import { UnauthorizedException, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { pause } from './pause.js';
import { isAdmin, owns } from './world.js';

/** Who is asking, and in which request. */
export interface User {
  caller: number;
  serial: number;
}

/** A request that `SignIn` has passed. */
export interface SignedRequest {
  headers: Record<string, string | undefined>;
  params: { id: string };
  user: User;
}

async function requestOf(context: ExecutionContext): Promise<SignedRequest> {
  await pause();
  return context.switchToHttp().getRequest<SignedRequest>();
}

/** Reads the user from `Authorization: Soak <caller> <serial>`. */
export class SignIn implements CanActivate {
  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = await requestOf(context);
    const [, caller, serial] = request.headers.authorization?.split(' ') ?? [];
    if (!caller) throw new UnauthorizedException();
    request.user = { caller: Number(caller), serial: Number(serial) };
    return true;
  }
}

/** Looks at the caller alone. */
export class Admins implements CanActivate {
  async canActivate(context: ExecutionContext): Promise<boolean> {
    return isAdmin((await requestOf(context)).user.caller);
  }
}

/** Looks at the route's parameters too. */
export class Owners implements CanActivate {
  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { user, params } = await requestOf(context);
    return owns(user.caller, Number(params.id));
  }
}
