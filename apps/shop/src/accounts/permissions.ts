import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { TransitionContext } from 'nestjs-hypermedia';
import type { Account } from './account.entity.js';

/** What a rule is told about the caller. A guest has no account. */
export type Caller = TransitionContext<Account | undefined>;

/** Whether the caller is a customer, and not staff or a guest. */
export function isCustomer(_: unknown, { user }: Caller): boolean {
  return user?.role === 'customer';
}

/** Whether the caller is the customer that something belongs to. */
export function isOwner({ customerId }: { customerId: number }, { user }: Caller): boolean {
  return user?.customerId === customerId;
}

/** Whether the caller is that customer, or staff. */
export function isOwnerOrStaff(owned: { customerId: number }, caller: Caller): boolean {
  return isOwner(owned, caller) || caller.user?.role === 'staff';
}

/** Hands the handler the caller's account. */
export const SignedInAs = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    context.switchToHttp().getRequest<{ user: Account }>().user,
);
