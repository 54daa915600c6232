import { Resource } from 'nestjs-hypermedia';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** Something for sale. */
@Resource()
@Entity('products')
export class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  /** In cents. */
  @Column('integer') price!: number;
  @Column('boolean') available!: boolean;
}
