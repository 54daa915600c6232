import { ClassSerializerInterceptor, Module, ValidationPipe } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { HypermediaModule } from 'nestjs-hypermedia';
import { AccountsService } from './accounts/accounts.service.js';
import { BasicSignIn, SignedIn, StaffOnly } from './accounts/guards.js';
import { CustomersController } from './customers/customers.controller.js';
import { DatabaseModule } from './database/database.module.js';
import { LineItemsController } from './orders/line-items.controller.js';
import { OrdersController } from './orders/orders.controller.js';
import { OrdersService } from './orders/orders.service.js';
import { ProductChoices } from './products/product-choices.js';
import { ProductsController } from './products/products.controller.js';

/** An ordinary Nest app, with one more import. */
@Module({
  imports: [
    DatabaseModule,
    HypermediaModule.forRoot({
      api: { title: 'The Shop', version: '1.0' },
      entryPoint: '/',
      guards: [SignedIn, StaffOnly],
      // Siren wants custom rels to be URIs.
      rels: { base: 'https://shop.example/rels/' },
    }),
  ],
  controllers: [CustomersController, ProductsController, OrdersController, LineItemsController],
  providers: [
    AccountsService,
    OrdersService,
    ProductChoices,
    { provide: APP_GUARD, useClass: BasicSignIn },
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
