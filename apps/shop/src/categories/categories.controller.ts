import { Controller, Get, Query } from '@nestjs/common';
import { Current, Depth, Loader, Page, Resource, Transition } from 'nestjs-hypermedia';
import { PageQuery } from '../database/paging.js';
import { Product } from '../products/product.entity.js';
import { ProductsService } from '../products/products.service.js';
import { CategoriesService } from './categories.service.js';
import { Category } from './category.entity.js';

/** It is the same for everyone, and seldom changes. */
const cache = { maxAge: 60, private: false };

/** The category tree. `?depth=` says how much of it to embed. */
@Resource(Category)
@Controller('categories')
export class CategoriesController {
  constructor(
    private readonly categories: CategoriesService,
    private readonly productsService: ProductsService,
  ) {}

  @Loader()
  load({ id }: { id: string }): Promise<Category | null> {
    return this.categories.find(id);
  }

  @Get()
  @Transition({ cache })
  async list(@Depth() depth: number): Promise<Category[]> {
    const roots = await this.categories.roots();
    await this.categories.loadChildren(roots, depth);
    return roots;
  }

  @Get(':id')
  @Transition({ cache })
  async show(@Current() category: Category, @Depth() depth: number): Promise<Category> {
    await this.categories.loadChildren([category], depth);
    return category;
  }

  @Get(':id/products')
  @Transition({ returns: () => Product })
  products(@Current() { id }: Category, @Query() query: PageQuery): Promise<Page<Product>> {
    return this.productsService.list(query, id);
  }
}
