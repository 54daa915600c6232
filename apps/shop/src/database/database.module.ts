import { Module, type OnModuleInit } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { Account } from '../accounts/account.entity.js';
import { Category } from '../categories/category.entity.js';
import { Customer } from '../customers/customer.entity.js';
import { Order } from '../orders/order.entity.js';
import { Photo } from '../photos/photo.entity.js';
import { Product } from '../products/product.entity.js';
import { CreateTables1797724800000 } from './create-tables.migration.js';
import { seed } from './seed.js';

const entities = [Account, Category, Customer, Order, Photo, Product];
const migrations = [CreateTables1797724800000];

/** Any number that the replicas agree on. */
const SETUP_LOCK = 1;

/** PostgreSQL if `DATABASE_URL` is set, else SQLite in memory. Either is migrated and filled at start. */
@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      useFactory() {
        const url = process.env.DATABASE_URL;
        return url
          ? { type: 'postgres', url, entities, migrations }
          : { type: 'sqljs', entities, migrations };
      },
    }),
    TypeOrmModule.forFeature(entities),
  ],
  exports: [TypeOrmModule],
})
export class DatabaseModule implements OnModuleInit {
  constructor(private readonly database: DataSource) {}

  async onModuleInit(): Promise<void> {
    if (this.database.options.type !== 'postgres') return this.setUp();
    // Replicas that start together take turns. The lock ends with the transaction.
    await this.database.transaction(async (manager) => {
      await manager.query('SELECT pg_advisory_xact_lock($1)', [SETUP_LOCK]);
      await this.setUp();
    });
  }

  private async setUp(): Promise<void> {
    await this.database.runMigrations();
    if (!(await this.database.manager.exists(Account))) await this.database.transaction(seed);
  }
}
