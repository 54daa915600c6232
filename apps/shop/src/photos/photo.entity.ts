import { Exclude } from 'class-transformer';
import { LinkTo, Resource } from 'nestjs-hypermedia';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Product } from '../products/product.entity.js';

/** A picture of a product. It is `reserved` until its bytes arrive. */
@Resource({
  state: (photo: Photo) => (photo.mediaType ? 'stored' : 'reserved'),
  states: ['reserved', 'stored'],
})
@Entity('photos')
export class Photo {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') @LinkTo(() => Product, { rel: 'product' }) productId!: number;
  @Column('text') caption!: string;
  @Column('text', { nullable: true }) mediaType!: string | null;
  /** Text, as both databases have that type. A larger shop would use an object store. */
  @Column('text', { nullable: true, select: false }) @Exclude() base64?: string | null;
}
