import { Controller, Get, Post, Res, StreamableFile } from '@nestjs/common';
import { allFormats, Resource, Transition } from 'nestjs-hypermedia';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Note {}

const csv = () => new StreamableFile(Buffer.from('a,b'), { type: 'text/csv' });

@Resource(Note)
@Controller('notes')
class Notes {
  @Get() @Transition() list(@Res({ passthrough: true }) response) {
    response.header('content-type', 'text/csv');
    return 'a,b';
  }
  @Get('export') @Transition() async export() {
    return csv();
  }
  @Post('report') @Transition() async report() {
    return new StreamableFile(Buffer.from('a,b'), { type: 'text/csv' });
  }
  @Get(':id') @Transition() show() {
    return { id: 1 };
  }
  @Post(':id/like') @Transition() like() {
    return { id: 1 };
  }
}

const origin = 'https://app.test';
const SCRIPT = { origin, 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'cors' };
const PAGE = { ...SCRIPT, 'sec-fetch-mode': 'navigate', accept: 'text/html' };
const cookie = 'session=1';

onPlatforms((platform) => {
  const start = (cors?) =>
    serve(platform, {
      controllers: [Notes],
      options: { formats: allFormats() },
      setup: (app) => app.enableCors(cors),
    });

  it.each([
    ['a Bearer token', undefined, { ...SCRIPT, authorization: 'Bearer t' }, 201],
    ['a Bearer token over plain HTTP', undefined, { origin, authorization: 'Bearer t' }, 201],
    [
      'a Bearer token beside a cookie',
      undefined,
      { ...SCRIPT, authorization: 'Bearer t', cookie },
      201,
    ],
    ['no credentials, where all are invited', undefined, SCRIPT, 201],
    ['a cookie, where that is invited', { origin, credentials: true }, { ...SCRIPT, cookie }, 201],
    ['a cookie', undefined, { ...SCRIPT, cookie }, 403],
    ['a cookie, where only the origin is invited', { origin: true }, { ...SCRIPT, cookie }, 403],
    ['Basic', undefined, { ...SCRIPT, authorization: 'Basic YTpi' }, 403],
    ['no credentials, where others are invited', { origin: ['https://other.test'] }, SCRIPT, 403],
    ['a form’s cookie', { origin: true, credentials: true }, { ...PAGE, cookie }, 403],
    ['a form over plain HTTP', undefined, { origin, accept: 'text/html' }, 403],
    [
      'a form, to which a proxy has added a token',
      undefined,
      { ...PAGE, authorization: 'Bearer t' },
      403,
    ],
    ['a beacon', undefined, { ...SCRIPT, 'sec-fetch-mode': 'no-cors', cookie }, 403],
  ])('a POST from another site with %s', async (_name, cors, headers, status) => {
    const server = await start(cors);
    expect((await server.call('/notes/1/like', { method: 'POST', headers })).status).toBe(status);
  });

  it.each([
    ['text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2', 201, 'application/json'],
    ['text/html, image/gif, image/jpeg, */*; q=0.2', 201, 'application/json'],
    ['text/html,application/xhtml+xml,image/avif,image/gif,*/*;q=0.8', 303, undefined],
    ['text/html, */*; q=0.01', 303, undefined],
  ])('a POST that accepts %s gets %d', async (accept, ...expected) => {
    const { status, type } = await (
      await start()
    ).call('/notes/1/like', { method: 'POST', accept });
    expect([status, type]).toEqual(expected);
  });

  it.each([
    ['GET', '/notes/export'],
    ['GET', '/notes'],
    ['POST', '/notes/report'],
  ])('%s %s sends its file to a caller that accepts only that', async (method, path) => {
    const { type, text } = await (await start()).call(path, { method, accept: 'text/csv' });
    expect([type, text]).toEqual(['text/csv', 'a,b']);
  });
});
