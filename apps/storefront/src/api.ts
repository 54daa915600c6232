import type { TypedClient } from 'nestjs-hypermedia/client';
import { connect, type EntryPoint } from '../../shop/src/client/api.js';

export type * from '../../shop/src/client/api.js';

/** The one URL of the API that this app knows. */
export const ENTRY = new URL('..', location.href);

/** A client with these credentials, or a guest's. */
export function clientFor(authorization?: string): TypedClient<EntryPoint> {
  return connect(ENTRY, {
    // Siren's searches have types and choices, which HAL's lack.
    accept: 'siren',
    headers: authorization ? { Authorization: authorization } : {},
    // Or the browser would answer a 401 with a password dialog of its own.
    fetch: (url, init) => fetch(url, { ...init, credentials: 'omit' }),
  });
}

/** Trades a name and a password for a token, so that the password need not be kept. */
export async function tokenFor(name: string, password: string): Promise<string> {
  const bytes = String.fromCharCode(...new TextEncoder().encode(`${name}:${password}`));
  const shop = await clientFor(`Basic ${btoa(bytes)}`).get();
  const session = await shop.follow('session');
  return (await session.submit('create-token')).data.token;
}
