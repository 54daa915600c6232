import { createHmac, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Account } from './account.entity.js';
import { matchesHash } from './passwords.js';
import { isTokenOf } from './tokens.js';

/** Checks passwords and tokens. */
@Injectable()
export class AccountsService {
  /** Basic sign-in sends the password with every request, and scrypt is slow on purpose. */
  private readonly verified = new Map<string, string>();
  private readonly key = randomBytes(32);

  constructor(@InjectRepository(Account) private readonly accounts: Repository<Account>) {}

  /** The account that has this name and password, if any. */
  async signIn(username: string, password: string): Promise<Account | undefined> {
    const account = await this.find(username);
    const proof = createHmac('sha256', this.key)
      .update(`${account?.passwordHash}:${password}`)
      .digest('hex');
    const isRight =
      this.verified.get(username) === proof || (await matchesHash(password, account?.passwordHash));
    if (!account || !isRight) return undefined;
    this.verified.set(username, proof);
    return account;
  }

  /** The account that a Bearer token is for, if any. */
  async signInWithToken(token: string): Promise<Account | undefined> {
    const account = await this.find(token.split('.', 1)[0] ?? '');
    return account && isTokenOf(token, account) ? account : undefined;
  }

  private async find(username: string): Promise<Account | null> {
    return /^\w+$/.test(username) ? this.accounts.findOneBy({ username }) : null;
  }
}
