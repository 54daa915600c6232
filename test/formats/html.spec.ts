import helmet from 'helmet';
import { represent, Resource, Transition } from 'nestjs-hypermedia';
import { Controller, Get } from '@nestjs/common';
import { library, libraryApp, restock } from '../support/library.js';
import { onPlatforms, serve } from '../support/server.js';

const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';
const FORM = 'application/x-www-form-urlencoded';
const MARKUP = `"'><img src=x onerror=alert(1)></textarea></title>`;

@Resource()
class Odd {}

@Resource(Odd)
@Controller('odd')
class Odds {
  @Get() @Transition() show() {
    return represent(
      {},
      {
        links: { run: 'javascript:alert(1)', [MARKUP]: { href: 'https://a.test/', title: MARKUP } },
      },
    );
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    const config = libraryApp({}, (app) =>
      app.use(helmet()).enableCors({ origin: ['https://friend.test'] }),
    );
    server = await serve(platform, { ...config, controllers: [...config.controllers, Odds] });
  });
  beforeEach(restock);
  const post = (path, body, headers = {}, accept = BROWSER) =>
    server.call(path, {
      method: 'POST',
      accept,
      body,
      headers: { 'content-type': FORM, ...headers },
    });

  it('gives a browser a page under its own strict policy, and others what they had', async () => {
    const { headers, text } = await server.get('/books/2', BROWSER);
    expect(headers).toMatchObject({
      'content-type': 'text/html; charset=utf-8',
      'referrer-policy': 'same-origin',
      'content-security-policy': expect.stringMatching(/^default-src 'none'; style-src 'sha256-/),
    });
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*/);
    expect(text).toMatch(
      /<article class="book .*<a href="[^"]*\/authors\/7" rel="author">.*<dd class="title">Title 2<.*<g aria-current="step">.*?shelved/s,
    );
    expect(text).not.toMatch(/SECRET|cost/);
    const unchanged = await server.get('/books/2', BROWSER, { 'if-none-match': headers.etag });
    expect([unchanged.status, unchanged.headers['content-security-policy']]).toEqual([
      304,
      headers['content-security-policy'],
    ]);
    expect((await server.get('/books/2', '*/*')).type).toBe('application/json');
  });

  it('shows markup as text wherever it comes from, and links only http(s)', async () => {
    Object.assign(library.books[1], { title: MARKUP, [MARKUP]: [MARKUP], tags: [MARKUP] });
    const encoded = encodeURIComponent(MARKUP);
    const pages = await Promise.all(
      ['/books/2', '/books', `/books?title=${encoded}`, `/${encoded}`, '/odd'].map((path) =>
        server.get(path, BROWSER),
      ),
    );
    pages.push(await post('/books', `title=${encoded}&pages=${encoded}&${encoded}=1`));
    for (const { text } of pages)
      expect([text.includes('onerror'), text.match(/<img|javascript:/)]).toEqual([true, null]);
  });

  it('sends a browser on after a write, so that a reload repeats nothing', async () => {
    expect(await post('/books/2/lend', '')).toMatchObject({
      status: 303,
      text: '',
      headers: { location: `${server.url}/books/2` },
    });
  });

  it('shows the form again with what was sent, and each error at its field', async () => {
    const { status, text } = await post('/books', 'title=Kept&pages=0');
    expect([status, text]).toEqual([
      400,
      expect.stringMatching(
        /data-retry.*value="Kept".*aria-invalid="true".*data-field="pages">pages must not be less than 1</s,
      ),
    ]);
  });

  it.each([
    [{ 'sec-fetch-site': 'cross-site', origin: 'https://evil.test' }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
    [{ origin: 'https://evil.test', 'content-type': 'text/plain' }, 403],
    [{ origin: 'null' }, 403],
    [
      {
        origin: 'https://friend.test',
        'sec-fetch-site': 'cross-site',
        'sec-fetch-mode': 'navigate',
      },
      403,
    ],
    [
      { origin: 'https://friend.test', 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'cors' },
      201,
    ],
    [{ origin: 'null', 'sec-fetch-site': 'same-origin' }, 201],
    [{ origin: 'https://own.test', host: 'own.test' }, 201],
    [{}, 201],
  ])('answers a form post with %j by %d, whatever it accepts', async (headers, status) => {
    expect([
      (await post('/books/2/lend', '', headers, '*/*')).status,
      library.books[1].stage,
    ]).toEqual([status, status === 201 ? 'lent' : 'shelved']);
  });

  it('leaves such posts alone without html()', async () => {
    const plain = await serve(platform, libraryApp({ formats: undefined }));
    expect(
      (
        await plain.call('/books/2/lend', {
          method: 'POST',
          headers: { origin: 'https://other.test' },
        })
      ).status,
    ).toBe(201);
  });
});
