import { ClassSerializerInterceptor, Module, ValidationPipe } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { allFormats, HypermediaModule } from 'nestjs-hypermedia';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { AccountsService } from './accounts/accounts.service.js';
import { SignedIn, SignIn, StaffOnly } from './accounts/guards.js';
import { SessionController } from './accounts/session.controller.js';
import { CategoriesController } from './categories/categories.controller.js';
import { CategoriesService } from './categories/categories.service.js';
import { CustomersController } from './customers/customers.controller.js';
import { DatabaseModule } from './database/database.module.js';
import { CartController } from './orders/cart.controller.js';
import { LineItemsController } from './orders/line-items.controller.js';
import { OrdersController } from './orders/orders.controller.js';
import { OrdersService } from './orders/orders.service.js';
import { PhotosController } from './photos/photos.controller.js';
import { PhotosService } from './photos/photos.service.js';
import { ProductPhotosController } from './photos/product-photos.controller.js';
import { ProductChoices } from './products/product-choices.js';
import { ProductsController } from './products/products.controller.js';
import { ProductsService } from './products/products.service.js';
import { translate } from './translate.js';

/** An ordinary Nest app, with two more imports. */
@Module({
  imports: [
    DatabaseModule,
    HypermediaModule.forRoot({
      api: { title: 'The Shop', version: '1.0' },
      strict: true,
      formats: allFormats(),
      entryPoint: '/',
      reference: true,
      guards: [SignedIn, StaffOnly],
      etag: true,
      maxBytes: 512 * 1024,
      baseUrl: process.env.BASE_URL,
      trustProxy: process.env.TRUST_PROXY === 'true',
      languages: ['en', 'de'],
      translate,
      sparseFields: true,
      carry: {
        prices: { title: 'Prices', options: [{ value: 'written', title: 'Written Out' }] },
        'accept-language': {
          title: 'Language',
          options: [
            { value: 'en', title: 'English' },
            { value: 'de', title: 'Deutsch' },
          ],
        },
        // The search that led to a product.
        search: {},
      },
      // Siren wants custom rels to be URIs.
      rels: { base: 'https://shop.example/rels/' },
    }),
    // An agent can shop and keep the catalogue, but not make a token or change an account.
    HypermediaMcpModule.forRoot({
      path: 'mcp',
      actions: [
        ...['create', 'add-item', 'checkout', 'pay', 'ship', 'cancel'].map((it) => `order.${it}`),
        'line-item.change-quantity',
        'line-item.remove',
        'product.create',
        'product.update',
        'product.add-photo',
      ],
    }),
  ],
  controllers: [
    SessionController,
    CategoriesController,
    ProductsController,
    ProductPhotosController,
    PhotosController,
    CustomersController,
    OrdersController,
    LineItemsController,
    CartController,
  ],
  providers: [
    AccountsService,
    CategoriesService,
    OrdersService,
    PhotosService,
    ProductChoices,
    ProductsService,
    { provide: APP_GUARD, useClass: SignIn },
    { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
    {
      provide: APP_PIPE,
      useValue: new ValidationPipe({
        transform: true,
        whitelist: true,
        forbidNonWhitelisted: true,
      }),
    },
  ],
})
export class ShopModule {}
