import { Module } from '@nestjs/common';
import { HypermediaModule } from 'nestjs-hypermedia';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { OrdersController } from './orders.controller.js';

@Module({
  imports: [
    HypermediaModule.forRoot({ guess: false, entryPoint: '/', reference: true }),
    HypermediaMcpModule.forRoot({ path: 'mcp', actions: ['order.pay'] }),
  ],
  controllers: [OrdersController],
})
export class AgentsModule {}
