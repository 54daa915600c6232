import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import type { Choices, ChoicesProvider } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { Product } from './product.entity.js';

/** The products that can go in a cart. */
@Injectable()
export class ProductChoices implements ChoicesProvider {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  async choices(): Promise<Choices> {
    const products = await this.products.find({ where: { available: true }, order: { id: 'ASC' } });
    return products.map(({ id, name }) => ({ value: id, title: name }));
  }
}
