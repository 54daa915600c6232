import { Module, type OnModuleInit } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { Account } from '../accounts/account.entity.js';
import { Customer } from '../customers/customer.entity.js';
import { Order } from '../orders/order.entity.js';
import { Product } from '../products/product.entity.js';
import { seed } from './seed.js';

const entities = [Account, Customer, Product, Order];

/** SQLite in memory, filled at start. */
@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'sqljs', entities, synchronize: true }),
    TypeOrmModule.forFeature(entities),
  ],
  exports: [TypeOrmModule],
})
export class DatabaseModule implements OnModuleInit {
  constructor(private readonly database: DataSource) {}

  onModuleInit(): Promise<void> {
    return seed(this.database.manager);
  }
}
