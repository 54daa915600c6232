import { Module } from '@nestjs/common';
import { HypermediaModule } from 'nestjs-hypermedia';
import { OrdersController } from './orders.controller.js';

const german = new Map([['Pay', 'Bezahlen']]);

@Module({
  imports: [
    HypermediaModule.forRoot({
      guess: false,
      languages: ['en', 'de'],
      translate: (text, { language }) => (language === 'de' ? german.get(text) : undefined),
    }),
  ],
  controllers: [OrdersController],
})
export class LanguagesModule {}
