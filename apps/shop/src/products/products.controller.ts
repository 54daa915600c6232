import { Body, Controller, Get, Patch, Post, Query, UseGuards } from '@nestjs/common';
import { Current, Loader, Page, Resource, Transition } from 'nestjs-hypermedia';
import { StaffOnly } from '../accounts/guards.js';
import { Product } from './product.entity.js';
import { NewProduct, PriceListQuery, ProductChanges, ProductQuery } from './product.inputs.js';
import { ProductsService, type PriceList } from './products.service.js';

/** The catalogue. */
@Resource(Product)
@Controller('products')
export class ProductsController {
  constructor(private readonly products: ProductsService) {}

  @Loader()
  load({ id }: { id: string }): Promise<Product | null> {
    return this.products.find(id);
  }

  @Get()
  @Transition({ title: 'Search' })
  list(@Query() query: ProductQuery): Promise<Page<Product>> {
    return this.products.list(query);
  }

  /** It has an envelope of its own, as the lists of most existing APIs do. */
  @Get('cheapest')
  @Transition({ result: { items: 'products', total: 'count' } })
  cheapest(@Query() query: PriceListQuery): Promise<PriceList> {
    return this.products.cheapest(query);
  }

  @Post()
  @UseGuards(StaffOnly)
  @Transition()
  create(@Body() product: NewProduct): Promise<Product> {
    return this.products.create(product);
  }

  @Get(':id')
  @Transition()
  show(@Current() product: Product): Product {
    return product;
  }

  @Patch(':id')
  @UseGuards(StaffOnly)
  @Transition({ requireIfMatch: true })
  update(@Current() product: Product, @Body() changes: ProductChanges): Promise<Product> {
    return this.products.update(product, changes);
  }
}
