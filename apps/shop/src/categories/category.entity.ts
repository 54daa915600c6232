import { Embed, LinkTo, Resource } from 'nestjs-hypermedia';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** A branch of the catalogue. */
@Resource()
@Entity('categories')
export class Category {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('integer', { nullable: true }) @LinkTo(() => Category, { rel: 'up' }) parentId!:
    number | null;
  @Embed(() => [Category]) children?: Category[];
}
