import { Body, Controller, Get, Patch, Post, Query, UseGuards } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { StaffOnly } from '../accounts/guards.js';
import { findById } from '../database/ids.js';
import { Product } from './product.entity.js';
import { NewProduct, ProductChanges, ProductQuery } from './product.inputs.js';

/** The catalogue. */
@Resource(Product)
@Controller('products')
export class ProductsController {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  @Loader()
  load({ id }: { id: string }): Promise<Product | null> {
    return findById(this.products, id);
  }

  @Get()
  @Transition()
  list(@Query() { name, maxPrice }: ProductQuery): Promise<Product[]> {
    const query = this.products.createQueryBuilder('product').orderBy('product.id');
    if (name) {
      const pattern = `%${name.replace(/[!%_]/g, '!$&')}%`;
      query.andWhere("LOWER(product.name) LIKE LOWER(:pattern) ESCAPE '!'", { pattern });
    }
    if (maxPrice !== undefined) query.andWhere('product.price <= :maxPrice', { maxPrice });
    return query.getMany();
  }

  @Post()
  @UseGuards(StaffOnly)
  @Transition()
  create(@Body() product: NewProduct): Promise<Product> {
    return this.products.save(this.products.create(product));
  }

  @Get(':id')
  @Transition()
  show(@Current() product: Product): Product {
    return product;
  }

  @Patch(':id')
  @UseGuards(StaffOnly)
  @Transition()
  update(@Current() product: Product, @Body() changes: ProductChanges): Promise<Product> {
    return this.products.save(this.products.merge(product, changes));
  }
}
