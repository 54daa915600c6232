import { Controller, Get, Header, Query, StreamableFile, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional } from 'class-validator';
import { allFormats, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { onPlatforms, serve } from '../support/server.js';

class Paging {
  @IsOptional() @IsInt() @Type(() => Number) offset = 0;
  @IsOptional() @IsInt() @Type(() => Number) limit = 10;
}
const ALL = Array.from({ length: 16 }, (_, i) => ({ id: i + 1, at: 1_782_900_000 }));

@Resource({ lastModified: 'at' })
class Crate {}
@Resource(Crate)
@Controller('crates')
class Crates {
  @Loader() load({ id }) {
    return ALL[id - 1];
  }
  @Get()
  @Transition({
    result: { items: 'rows', total: 'count' },
    pageKeys: { offset: 'offset', size: 'limit' },
    cache: { maxAge: 600, private: false },
  })
  list(@Query() { offset, limit }: Paging) {
    return { rows: ALL.slice(offset, offset + limit), count: ALL.length };
  }
  @Get(':id') @Header('Cache-Control', 'public, max-age=600') @Transition() show() {
    return ALL[0];
  }
  @Get(':id/label') @Transition({ returns: () => StreamableFile }) async label(
    @Query() { limit }: Paging,
  ) {
    return new StreamableFile(Buffer.from('%PDF').subarray(0, limit));
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    const pipe = new ValidationPipe({
      transform: true,
      whitelist: true,
      forbidNonWhitelisted: true,
    });
    server = await serve(platform, {
      controllers: [Crates],
      options: { formats: allFormats(), transparent: true, etag: true, carry: { context: {} } },
      setup: (app) => app.useGlobalPipes(pipe),
    });
  });

  it('`next` can be followed after JSON:API’s `page[limit]`', async () => {
    const { next } = (await server.get('/crates?page[limit]=5', 'json-api')).json.links;
    const { data } = (await server.get(next, 'json-api')).json;
    expect(data.map((it) => it.id)).toEqual(['6', '7', '8', '9', '10']);
  });

  it('a download can be fetched while a key is carried', async () => {
    const crate = await server.read('hal', '/crates/1?context=search');
    expect(crate.href('self')).toContain('context=search');
    expect((await server.get(crate.href('label'), '*/*')).text).toBe('%PDF');
  });

  it.each([
    ['/crates', { 'if-match': '"stale"' }, 412],
    ['/crates/1', { 'if-match': '"stale"' }, 412],
    ['/crates/99', {}, 404],
  ])('a refusal at %s has no lifetime', async (path, sent, expected) => {
    const { status, headers } = await server.get(path, 'hal', sent);
    expect([status, headers['cache-control']]).toEqual([expected, 'no-store']);
  });

  it('a Unix time in seconds gives `Last-Modified`', async () => {
    const { headers } = await server.get('/crates/1', 'hal');
    expect(headers['last-modified']).toBe('Wed, 01 Jul 2026 10:00:00 GMT');
  });
});
