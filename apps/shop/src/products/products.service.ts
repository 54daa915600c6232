import { BadRequestException, Injectable, PreconditionFailedException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import type { Page } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { CategoriesService } from '../categories/categories.service.js';
import { findById } from '../database/ids.js';
import { pageOf } from '../database/paging.js';
import { Product } from './product.entity.js';
import type { NewProduct, PriceListQuery, ProductChanges, ProductQuery } from './product.inputs.js';

/** A part of the available products, by price. */
export interface PriceList {
  products: Product[];
  /** Of all parts. */
  count: number;
  priceUnit: 'cent';
}

/** Reads and writes products. */
@Injectable()
export class ProductsService {
  constructor(
    @InjectRepository(Product) private readonly products: Repository<Product>,
    private readonly categories: CategoriesService,
  ) {}

  find(id: string): Promise<Product | null> {
    return findById(this.products, id);
  }

  list({ name, maxPrice, ...page }: ProductQuery, categoryId?: number): Promise<Page<Product>> {
    const query = this.products
      .createQueryBuilder('product')
      .where(categoryId ? { categoryId } : {});
    if (name) {
      const pattern = `%${name.replace(/[!%_]/g, '!$&')}%`;
      query.andWhere("LOWER(product.name) LIKE LOWER(:pattern) ESCAPE '!'", { pattern });
    }
    if (maxPrice !== undefined) query.andWhere('product.price <= :maxPrice', { maxPrice });
    return pageOf(query, page);
  }

  async cheapest({ page, limit }: PriceListQuery): Promise<PriceList> {
    const [products, count] = await this.products.findAndCount({
      where: { available: true },
      order: { price: 'ASC', id: 'ASC' },
      skip: (page - 1) * limit,
      take: limit,
    });
    return { products, count, priceUnit: 'cent' };
  }

  async create(details: NewProduct): Promise<Product> {
    await this.checkCategory(details);
    const product = this.products.create({ ...details, updatedAt: new Date().toISOString() });
    return this.products.save(product, { transaction: false });
  }

  /** `If-Match` was compared with the version that was read, so the write has to find that version. */
  async update(product: Product, changes: ProductChanges): Promise<Product> {
    await this.checkCategory(changes);
    const { id, version } = product;
    const next = { ...changes, version: version + 1, updatedAt: new Date().toISOString() };
    const { affected } = await this.products.update({ id, version }, next);
    if (affected !== 1)
      throw new PreconditionFailedException('The product has just changed. Read it again.');
    return this.products.merge(product, next);
  }

  private async checkCategory({ categoryId }: ProductChanges): Promise<void> {
    if (!categoryId || (await this.categories.find(String(categoryId)))) return;
    throw new BadRequestException(['categoryId must be that of a category']);
  }
}
