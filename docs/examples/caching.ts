import { Body, Controller, Get, Module, Patch } from '@nestjs/common';
import { Current, HypermediaModule, Loader, Resource, Transition } from 'nestjs-hypermedia';

@Resource({ version: 'version', lastModified: 'updatedAt' })
export class Product {
  id!: number;
  name!: string;
  version!: number;
  updatedAt!: Date;
}

@Resource(Product)
@Controller('products')
class ProductsController {
  private readonly products: Product[] = [
    { id: 1, name: 'Tea', version: 1, updatedAt: new Date('2024-01-01') },
  ];

  @Loader()
  load({ id }: { id: string }) {
    return this.products.find((product) => String(product.id) === id);
  }

  @Get(':id')
  @Transition({ cache: { maxAge: 60 } })
  show(@Current() product: Product) {
    return product;
  }

  @Patch(':id')
  @Transition({ requireIfMatch: true })
  update(@Current() product: Product, @Body('name') name: string) {
    return Object.assign(product, { name, version: product.version + 1, updatedAt: new Date() });
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false })],
  controllers: [ProductsController],
})
export class CachingModule {}
