import { Module, type INestApplication, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';

/** Makes an app on `express` or `fastify`. */
export function createApp(platform: string, metadata: ModuleMetadata): Promise<INestApplication> {
  @Module(metadata)
  class BenchModule {}
  const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
  return NestFactory.create(BenchModule, adapter, { logger: ['error'] });
}
