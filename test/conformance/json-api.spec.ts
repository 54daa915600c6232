import { Body, Controller, Patch, Post, Get, ValidationPipe } from '@nestjs/common';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { jsonApi, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { library, libraryApp, restock } from '../support/library.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';
import { pagesIn, serveShop, signIn, walk } from '../support/shop.js';
import { specFile, specFiles } from './spec-data.js';

const validators = ['1.0', '1.1-unmerged-pr1603'].map((version) =>
  addFormats(new Ajv({ strict: false })).compile(
    JSON.parse(specFile(`jsonapi/${version}/schema.json`)),
  ),
);
const faults = (document) =>
  validators.flatMap((validate) => (validate(document) ? [] : validate.errors));

// The resource that the official request documents are about.
@Resource()
class Status {}
@Resource()
class Tag {}
@Resource()
class Article {
  @LinkTo(() => Status, { rel: 'toOne' }) statusId;
  @LinkTo(() => [Tag], { rel: 'toMany' }) tagIds;
}
class Draft {
  @IsOptional() @IsString() id?: string;
  @IsOptional() @IsString() title?: string;
  @IsOptional() @IsInt() statusId?: number;
  @IsOptional() @IsInt({ each: true }) tagIds?: number[];
}
@Resource(Article)
@Controller()
class Articles {
  @Post('articles') @Transition() create(@Body() draft: Draft) {
    return { ...draft, id: draft.id ?? '1' };
  }
  @Patch('articles/:id') @Transition() update(@Body() draft: Draft) {
    return { ...draft, id: '2' };
  }
  @Get('articles/:id') @Transition() show() {}
  @Get('statuses/:id') @Transition({ on: () => Status }) status() {}
  @Get('tags/:id') @Transition({ on: () => Tag }) tag() {}
}

it('has validators that can fail', () => {
  expect(faults({ data: { type: 'a', id: 1 } })).not.toEqual([]);
});

onPlatforms((platform) => {
  it('every page and error of the shop passes the 1.0 and 1.1 schemas', async () => {
    const shop = await serveShop(platform);
    const pages = [...pagesIn('json-api', await walk(shop, 'json-api'))];
    for (const path of ['/orders/1/pay', '/orders/2/pay', '/orders/3/ship']) {
      pages.push([
        path,
        await shop.call(path, {
          method: 'POST',
          accept: 'json-api',
          headers: signIn('alice'),
          body: {},
        }),
      ]);
    }
    expect(pages.length).toBeGreaterThan(25);
    for (const [url, { json }] of pages) expect([url, faults(json)]).toEqual([url, []]);
  });

  it('data with names that JSON:API forbids still passes', async () => {
    const server = await serve(platform, libraryApp());
    restock();
    Object.assign(library.books[1], {
      type: 'a',
      _id: 'b',
      'a.b': 1,
      '': 2,
      é: 3,
      __v: 4,
      author: 5,
    });
    expect(faults((await server.get('/books', 'json-api')).json)).toEqual([]);
  });

  describe('the official request documents', () => {
    let server;
    beforeAll(async () => {
      const setup = (app) =>
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }));
      server = await serve(platform, {
        controllers: [Articles],
        options: { formats: [jsonApi()] },
        setup,
      });
    });

    it.each(
      specFiles('jsonapi/1.0/tests/request/resource').map((it) => [
        it.split('/').slice(-3).join('/'),
        it,
      ]),
    )('%s', async (name, path) => {
      const [method, target, success] = name.startsWith('create')
        ? ['POST', '/articles', 201]
        : ['PATCH', '/articles/2', 200];
      const body = JSON.parse(specFile(path));
      const { status, json } = await server.call(target, {
        method,
        accept: 'json-api',
        body,
        headers: { 'content-type': TYPES['json-api'] },
      });
      expect([status, faults(json)]).toEqual([name.includes('/valid/') ? success : 400, []]);
      if (status === success) expect(json.data).toMatchObject(body.data);
    });
  });
});
