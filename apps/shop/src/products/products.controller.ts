import {
  Body,
  Controller,
  Get,
  NotFoundException,
  Param,
  Patch,
  Post,
  Query,
} from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Resource, Transition } from 'nestjs-hypermedia';
import { Repository } from 'typeorm';
import { findById } from '../database/ids.js';
import { Product } from './product.entity.js';
import { NewProduct, ProductChanges, ProductQuery } from './product.inputs.js';

/** The catalogue. */
@Resource(Product)
@Controller('products')
export class ProductsController {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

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
  @Transition()
  create(@Body() product: NewProduct): Promise<Product> {
    return this.products.save(this.products.create(product));
  }

  @Get(':id')
  @Transition()
  async show(@Param('id') id: string): Promise<Product> {
    const product = await findById(this.products, id);
    if (!product) throw new NotFoundException();
    return product;
  }

  @Patch(':id')
  @Transition()
  async update(@Param('id') id: string, @Body() changes: ProductChanges): Promise<Product> {
    return this.products.save(this.products.merge(await this.show(id), changes));
  }
}
