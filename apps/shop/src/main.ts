import { fileURLToPath } from 'node:url';
import { Logger } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { SwaggerModule } from '@nestjs/swagger';
import { openApiOf } from './open-api.js';
import { ShopModule } from './shop.module.js';
import { welcome } from './welcome.js';

const app = await NestFactory.create<NestExpressApplication>(ShopModule, {
  logger: ['fatal', 'error', 'warn'],
});
app.enableShutdownHooks();
// Pages of any origin may call it with a token. Browsers send them no stored password.
app.enableCors();
app.useStaticAssets(fileURLToPath(new URL('../storefront', import.meta.url)), { prefix: '/store' });
SwaggerModule.setup('openapi', app, () => openApiOf(app));
try {
  await app.listen(process.env.PORT ?? 3000, process.env.HOST ?? '127.0.0.1');
  console.log(welcome(await app.getUrl()));
} catch (error) {
  new Logger('Shop').error(`Cannot listen: ${String(error)}. Set PORT or HOST to another.`);
  await app.close();
  process.exitCode = 1;
}
