import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Body, Controller, Get, Post, StreamableFile, ValidationPipe } from '@nestjs/common';
import { ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsOptional, IsString, ValidateNested } from 'class-validator';
import { Resource, Transition } from 'nestjs-hypermedia';
import { addHypermedia } from 'nestjs-hypermedia/swagger';
import { z } from 'zod';
import { openApiOf } from '../../apps/shop/src/open-api.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';
import { buy } from './open-api-script.js';

it('has a script that openapi-typescript types from the shop’s document', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'open-api-'));
  try {
    const [document, types, script] = ['shop.json', 'shop-paths.ts', 'script.ts'].map((it) =>
      join(folder, it),
    );
    writeFileSync(document, JSON.stringify(openApiOf((await serveShop('fastify')).app)));
    execFileSync(process.execPath, [
      'node_modules/openapi-typescript/bin/cli.js',
      document,
      '-o',
      types,
    ]);
    copyFileSync(join(__dirname, 'open-api-script.ts'), script);
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
    const flags = '--strict --noEmit --skipLibCheck --module preserve --target es2023'.split(' ');
    const tsc = [resolve('node_modules/typescript/bin/tsc'), ...flags, script];
    const { status, stdout } = spawnSync(process.execPath, tsc, { cwd: folder, encoding: 'utf8' });
    expect([status, stdout]).toEqual([0, '']);
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 90_000);

onPlatforms((platform) => {
  it('buys something with that script', async () => {
    const { url } = await serveShop(platform);
    expect(await buy(url, signIn('alice').authorization)).toEqual({
      status: 'paid',
      total: 900,
      self: expect.stringContaining(`${url}/orders/`),
      refusal: { state: 'cart', possible: ['add-item', 'checkout', 'cancel'] },
    });
  });

  describe('the OpenAPI document', () => {
    class Address {
      @IsString() city: string;
    }
    class NewParcel {
      @ValidateNested() @Type(() => Address) address: Address;
      @IsOptional() @IsString() note?: string;
    }
    class Documented {
      @ApiProperty() own: string;
      @IsString() other: string;
    }
    const Weighing = z.object({ kind: z.literal('a').nullable(), grams: z.number().positive() });
    @Resource()
    class Parcel {}
    @Resource(Parcel)
    @Controller('parcels')
    class Parcels {
      @Post() @Transition({ headers: ['Idempotency-Key'] }) create(@Body() body: NewParcel) {
        return body;
      }
      @Post('own') @Transition() own(@Body() _: Documented) {}
      @Post('weigh') @Transition({ body: () => [Weighing] }) weigh() {}
      @Get(':id/label') @Transition({ returns: () => StreamableFile }) async label() {}
    }
    let server, paths;
    const bodyOf = (path, type = 'application/json') =>
      paths[path].post.requestBody.content[type].schema;
    beforeAll(async () => {
      const setup = (app) => app.useGlobalPipes(new ValidationPipe());
      server = await serve(platform, { controllers: [Parcels], setup });
      const { app } = server;
      ({ paths } = addHypermedia(
        app,
        SwaggerModule.createDocument(app, new DocumentBuilder().build()),
      ));
    });

    it('has the forms’ bodies, in the words of OpenAPI 3.0, where Swagger has none', () => {
      expect(bodyOf('/parcels')).toMatchObject({
        required: ['address'],
        properties: { address: { required: ['city'] }, note: { type: 'string', nullable: true } },
      });
      expect(bodyOf('/parcels/weigh').items.properties).toEqual({
        kind: { type: 'string', enum: ['a', null], nullable: true },
        grams: { type: 'number', minimum: 0, exclusiveMinimum: true },
      });
      expect(bodyOf('/parcels/own')).toEqual({ $ref: '#/components/schemas/Documented' });
    });

    it('describes a nested form as the server reads it', async () => {
      const type = 'application/x-www-form-urlencoded';
      const [name] = bodyOf('/parcels', type).required;
      const request = { method: 'POST', body: `${name}=Rome`, headers: { 'content-type': type } };
      expect((await server.call('/parcels', request)).json).toEqual({ address: { city: 'Rome' } });
    });

    it('has required headers, each error’s real type, and no format for a file', async () => {
      const { parameters, responses } = paths['/parcels'].post;
      expect(parameters).toMatchObject([{ name: 'Idempotency-Key', in: 'header', required: true }]);
      for (const accept of ['application/json', 'hal', 'hal-forms', 'siren', 'han']) {
        const { status, type } = await server.call('/parcels', {
          method: 'POST',
          body: { note: 1 },
          accept,
        });
        expect(Object.keys(responses[status].content)).toContain(type);
      }
      expect(paths['/parcels/{id}/label'].get.responses[200].content).toBeUndefined();
    });
  });
});
