import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { parcelsModule } from './app.js';

// The API as a process. Express gets Fastify's body limit, so that both meet the same bodies.
const isExpress = process.argv[2] === 'express';
const adapter = isExpress ? new ExpressAdapter() : new FastifyAdapter();
const app = await NestFactory.create(parcelsModule(), adapter, { logger: ['error'] });
if (isExpress) app.useBodyParser('json', { limit: 2 ** 20 });
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.send(await app.getUrl());
