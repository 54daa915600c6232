import { Catch, Module, type ArgumentsHost } from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import { HypermediaModule, renderError } from 'nestjs-hypermedia';
import { OrdersController } from './orders.controller.js';

@Catch()
export class AllErrorsFilter extends BaseExceptionFilter {
  override catch(error: unknown, host: ArgumentsHost) {
    if (!renderError(error, host)) super.catch(error, host);
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false })],
  controllers: [OrdersController],
  providers: [{ provide: APP_FILTER, useClass: AllErrorsFilter }],
})
export class ErrorFilterModule {}
