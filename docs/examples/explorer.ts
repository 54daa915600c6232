import { Module, type INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { hal, html, HypermediaModule } from 'nestjs-hypermedia';
import { addHypermedia } from 'nestjs-hypermedia/swagger';
import { OrdersController } from './orders.controller.js';

@Module({
  imports: [
    HypermediaModule.forRoot({
      guess: false,
      formats: [hal(), html()],
      entryPoint: '/',
      reference: true,
    }),
  ],
  controllers: [OrdersController],
})
export class ExplorerModule {}

export function serveOpenApi(app: INestApplication) {
  const config = new DocumentBuilder().setTitle('Orders').build();
  const document = addHypermedia(app, SwaggerModule.createDocument(app, config));
  SwaggerModule.setup('openapi', app, document, { ui: false });
}
