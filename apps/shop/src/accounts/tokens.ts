import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Account } from './account.entity.js';

const LIFETIME = 24 * 60 * 60 * 1000;

/** The password's hash is part of the key, so a new password ends all tokens and replicas share nothing. */
function tokenFor({ username, passwordHash }: Account, end: number): string {
  const claim = `${username}.${end}`;
  const key = `${process.env.TOKEN_SECRET ?? ''}:${passwordHash}`;
  return `${claim}.${createHmac('sha256', key).update(claim).digest('base64url')}`;
}

/** A Bearer token that signs an account in for a day. */
export function issueToken(account: Account): { token: string; expiresAt: Date } {
  const end = Date.now() + LIFETIME;
  return { token: tokenFor(account, end), expiresAt: new Date(end) };
}

/** Whether a token was issued to this account, and has not expired. */
export function isTokenOf(token: string, account: Account): boolean {
  const end = Number(token.split('.')[1]);
  const [given, right] = [Buffer.from(token), Buffer.from(tokenFor(account, end))];
  return end > Date.now() && given.length === right.length && timingSafeEqual(given, right);
}
