import type { INestApplication } from '@nestjs/common';
import { explain, HypermediaModule } from 'nestjs-hypermedia';

export const forExistingApi = [
  HypermediaModule.forRoot({
    transparent: true,
    enforce: false,
    guess: false,
    strict: true,
    entryPoint: '/index',
  }),
];

export function allowOrigin(app: INestApplication) {
  app.enableCors({
    origin: ['https://app.example'],
    methods: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'],
  });
}

export function print(app: INestApplication) {
  console.log(explain(app));
}
