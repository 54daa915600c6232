import { Module } from '@nestjs/common';
import { HypermediaModule } from 'nestjs-hypermedia';
import { OrdersController } from './orders.controller.js';

const german = new Map([['Pay', 'Bezahlen']]);

@Module({
  imports: [
    HypermediaModule.forRoot({
      languages: ['en', 'de'],
      translate: (text, { language }) => (language === 'de' ? german.get(text) : undefined),
    }),
  ],
  controllers: [OrdersController],
})
export class LanguagesModule {}
