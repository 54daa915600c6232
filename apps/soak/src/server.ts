// The process of one server. It answers each message with its heap after a garbage collection.
import type { Server } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import {
  ClassSerializerInterceptor,
  Module,
  ValidationPipe,
  type INestApplication,
} from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { allFormats, HypermediaModule } from 'nestjs-hypermedia';
import { Admins, Owners, SignIn } from './guards.js';
import { Folders } from './note.js';
import { NotesController } from './notes.controller.js';
import { pauses } from './pause.js';
import type { Reading } from './server-process.js';

@Module({
  imports: [
    HypermediaModule.forRoot({
      formats: allFormats(),
      entryPoint: '/',
      guards: [Admins, Owners],
      translate: (text, { language }) => `${text} (${language})`,
    }),
  ],
  controllers: [NotesController],
  providers: [
    Folders,
    { provide: APP_GUARD, useClass: SignIn },
    { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
  ],
})
class SoakModule {}

const adapter = process.argv[2] === 'express' ? new ExpressAdapter() : new FastifyAdapter();
const app = await NestFactory.create<INestApplication<Server>>(SoakModule, adapter, {
  logger: ['error', 'warn'],
});
app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true }));
// On a busy machine, the few seconds that a connection may idle would pass for lost answers.
app.getHttpServer().keepAliveTimeout = 0;
await app.listen(0, '127.0.0.1');
const port = Number(new URL(await app.getUrl()).port);

async function report(): Promise<void> {
  if (!gc) throw new Error('The server needs --expose-gc.');
  // What weak references hold goes only in a later turn.
  for (let i = 0; i < 3; i++) {
    await setImmediate();
    gc();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  process.send?.({ port, heap: heapUsed + external, rss, overlap: pauses.most } satisfies Reading);
}

process.on('message', () => void report());
process.on('disconnect', () => process.exit());
await report();
