import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

const derive = promisify<string, string, number, Buffer>(scrypt);

/** A salted scrypt hash, as `salt:key`. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return `${salt}:${(await derive(password, salt, 32)).toString('hex')}`;
}

/** Whether a password is the one that was hashed. Without a hash it takes just as long. */
export async function matchesHash(password: string, hash = ''): Promise<boolean> {
  const [salt = '', key = ''] = hash.split(':');
  const [given, stored] = [await derive(password, salt, 32), Buffer.from(key, 'hex')];
  return given.length === stored.length && timingSafeEqual(given, stored);
}
