import { LinkTo, Resource } from 'nestjs-hypermedia';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Category } from '../categories/category.entity.js';

/** Something for sale. */
@Resource({
  description: 'Something for sale. Its price is in euro cents.',
  version: 'version',
  lastModified: 'updatedAt',
})
@Entity('products')
export class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  /** In cents. */
  @Column('integer') price!: number;
  @Column('boolean') available!: boolean;
  @Column('integer', { nullable: true }) @LinkTo(() => Category, { rel: 'category' }) categoryId!:
    number | null;
  @Column('integer', { default: 1 }) version!: number;
  /** ISO 8601. */
  @Column('text') updatedAt!: string;
}
