import { Body, Controller, Get, Patch, Post, Query, UseGuards } from '@nestjs/common';
import { Carried, Current, Loader, Page, represent, Resource, Transition } from 'nestjs-hypermedia';
import { StaffOnly } from '../accounts/guards.js';
import { Product } from './product.entity.js';
import { NewProduct, PriceListQuery, ProductChanges, ProductQuery } from './product.inputs.js';
import { ProductsService, type PriceList } from './products.service.js';

/** What the modifier `?prices=written` adds. */
function priceOf(
  { price }: Product,
  prices: string | undefined,
): { writtenPrice: string } | undefined {
  return prices === 'written' ? { writtenPrice: `€${(price / 100).toFixed(2)}` } : undefined;
}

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
  async list(
    @Query() query: ProductQuery,
    @Carried('prices') prices?: string,
  ): Promise<Page<Product>> {
    const page = await this.products.list(query);
    const items = page.items.map((it) =>
      represent(it, { meta: priceOf(it, prices), carry: { search: query.name } }),
    );
    return Page.of(items, {
      page: query.page,
      size: query.size,
      total: page.total ?? items.length,
    });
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
  show(
    @Current() product: Product,
    @Carried('prices') prices?: string,
    @Carried('search') search?: string,
  ): Product {
    const up = search && {
      href: `/products?name=${encodeURIComponent(search)}`,
      title: 'Back to the Results',
    };
    return represent(product, { meta: priceOf(product, prices), links: { up } });
  }

  @Patch(':id')
  @UseGuards(StaffOnly)
  @Transition({ requireIfMatch: true })
  update(@Current() product: Product, @Body() changes: ProductChanges): Promise<Product> {
    return this.products.update(product, changes);
  }
}
