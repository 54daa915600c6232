import { createServer } from 'node:http';
import {
  Controller,
  Get,
  Query,
  Redirect,
  StreamableFile,
  UnauthorizedException,
} from '@nestjs/common';
import { buildSync } from 'esbuild';
import { hal, html, Resource, Transition } from 'nestjs-hypermedia';
import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { PNG } from '../support/files.js';
import { onPlatforms, serve } from '../support/server.js';
import { signIn } from '../support/shop.js';
import { launch } from './chromium.js';

jest.setTimeout(90_000);

let browser;
let elsewhere;
const seenElsewhere = [];
const other = createServer((request, response) => {
  seenElsewhere.push(request.headers);
  response.setHeader('content-type', 'text/html').end('<h1>Elsewhere</h1>');
});
beforeAll(async () => {
  browser = await launch();
  await new Promise((resolve) => other.listen(0, '127.0.0.1', resolve));
  elsewhere = `http://127.0.0.1:${other.address().port}`;
});
afterAll(async () => {
  await browser.close();
  other.close();
});

let complaints;
let urls;
beforeEach(() => ([complaints, urls] = [[], []]));
afterEach(async () => {
  await Promise.all(browser.contexts().map((it) => it.close()));
  expect(complaints).toEqual([]);
});

async function open(url) {
  const page = await (await browser.newContext()).newPage();
  page.setDefaultTimeout(10_000);
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => urls.push(request.url()));
  await page.goto(url);
  return page;
}
async function enter(page, token) {
  await page.getByLabel('Token', { exact: true }).fill(token);
  await page.keyboard.press('Enter');
}
const click = (page, role, name) => page.getByRole(role, { name, exact: true }).first().click();
const sees = (page, name) => page.getByRole('heading', { name, exact: true, level: 1 }).waitFor();
const isIn = (page, state) => page.locator(`.ui-badge:text-is("${state}")`).waitFor();

onPlatforms((platform) => {
  describe('the shop', () => {
    let shop;
    let token;
    beforeEach(async () => {
      shop = await serve(platform, { module: ShopModule, setup: (app) => app.enableCors() });
      token = (await shop.call('/session/tokens', { method: 'POST', headers: signIn('alice') }))
        .json.token;
    });

    it('takes an order from cart to paid by clicks, with only a token and the entry URL', async () => {
      const page = await open(`${shop.url}/`);
      await enter(page, token);
      await click(page, 'link', 'Orders');
      await click(page, 'button', 'Start a Cart');
      await page.getByLabel('Product', { exact: true }).selectOption({ label: 'Teapot' });
      await click(page, 'button', 'Add Item');
      await page.locator('dd.total:text-is("2900")').waitFor();
      await page.reload();
      await click(page, 'button', 'Checkout');
      await page.getByLabel('Method').selectOption('card');
      await click(page, 'button', 'Pay');
      await isIn(page, 'paid');
      expect(page.url()).toBe(`${shop.url}/orders/6`);

      await page.goBack();
      await sees(page, 'Orders');
      await page.goForward();
      await isIn(page, 'paid');
      await click(page, 'link', 'siren');
      await page.locator('#ui-body:has-text("paid")').waitFor();
      expect(await page.locator('#ui-curl').textContent()).toBe(
        `curl -H "Authorization: Bearer $TOKEN" -H 'Accept: application/vnd.siren+json' '${page.url()}'`,
      );
      const kept = [urls, await page.content(), await page.context().storageState()];
      expect([JSON.stringify(kept).includes(token), await page.context().cookies()]).toEqual([
        false,
        [],
      ]);
    });

    it('searches, and has a button in each row for what needs no input', async () => {
      const page = await open(`${shop.url}/`);
      await enter(page, `Bearer ${token} `);
      await click(page, 'link', 'Orders');
      await page.getByLabel('Status').selectOption('placed');
      await click(page, 'button', 'Search');
      await page.waitForURL(/status=placed/);
      expect(await page.locator('tr.order button').allTextContents()).toEqual(['Cancel']);
      await click(page, 'button', 'Cancel');
      await isIn(page, 'cancelled');
    });

    it('shows an image that is linked', async () => {
      const file = `data:image/png;base64,${PNG.toString('base64')}`;
      const { headers } = await shop.call('/products/1/photos/inline', {
        method: 'POST',
        headers: signIn('staff'),
        body: { file },
      });
      const page = await open(headers.location);
      await enter(page, token);
      await page.getByRole('button', { name: 'Forget' }).waitFor();
      await click(page, 'link', 'Image');
      expect(await page.locator('main img').getAttribute('src')).toBe(file);
    });

    it('is used by the client from a page on another origin, which cannot write over a change', async () => {
      const { outputFiles } = buildSync({
        entryPoints: ['libs/client/src/index.ts'],
        bundle: true,
        globalName: 'hypermedia',
        write: false,
      });
      const page = await open(elsewhere);
      await page.addScriptTag({ content: outputFiles[0].text });
      for (const accept of ['han', 'siren', 'hal-forms']) {
        const outcome = await page.evaluate(`(async () => {
          const options = ${JSON.stringify({ accept, headers: { Authorization: `Bearer ${token}` } })};
          const home = await new hypermedia.Client('${shop.url}/', options).get();
          const stale = await (await home.follow('orders')).submit('create');
          const cart = await stale.submit('add-item', { productId: 1 });
          const refusal = await stale.submit('add-item', { productId: 1 }).catch((error) => error.status);
          const paid = await (await cart.submit('checkout')).submit('pay', { method: 'card' });
          return [refusal, paid.data.status, paid.embedded.items[0].data.quantity];
        })()`);
        expect(outcome).toEqual([412, 'paid', 1]);
      }
    });
  });

  describe('an API that is all behind a token', () => {
    @Resource({
      links: () => ({
        away: elsewhere,
        signed: '/notes/1/signed',
        table: '/notes/1/file?type=text/csv&disposition=attachment;filename="100%25.csv"',
        sheet:
          '/notes/1/file?type=application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
      }),
    })
    class Note {}
    @Resource(Note)
    @Controller('notes')
    class Notes {
      @Get(':id') @Transition() show() {
        return { id: 1, title: 'A note' };
      }
      @Get(':id/file') file(@Query() { type, disposition }) {
        return new StreamableFile(Buffer.from('a,b'), { type, disposition });
      }
      @Get(':id/signed') @Redirect() signed() {
        return { url: elsewhere };
      }
    }
    const canActivate = (context) => {
      if (context.switchToHttp().getRequest().headers.authorization === 'Bearer right') return true;
      throw new UnauthorizedException();
    };
    let server;
    beforeAll(async () => {
      server = await serve(platform, {
        controllers: [Notes],
        options: { formats: [hal(), html()], reference: true },
        setup: (app) => app.useGlobalGuards({ canActivate }),
      });
    });

    it('asks for it on the 401, again if it is wrong, and in each tab', async () => {
      const page = await open(`${server.url}/notes/1`);
      await Promise.all([page.waitForResponse(/notes/), enter(page, 'wrong')]);
      await page.waitForFunction('document.activeElement.localName === "main"');
      await sees(page, 'Unauthorized');
      await enter(page, 'right');
      await sees(page, 'A note');
      await click(page, 'link', 'Reference');
      await sees(page, 'Reference');
      await page.reload();
      await sees(page, 'Reference');

      const second = await page.context().newPage();
      await second.goto(`${server.url}/notes/1`);
      await sees(second, 'Unauthorized');
      await click(page, 'button', 'Forget');
      await sees(page, 'Unauthorized');
    });

    it.each([
      ['Table', '100%.csv'],
      ['Sheet', 'file'],
    ])('offers to save the %s', async (link, name) => {
      const page = await open(`${server.url}/notes/1`);
      await enter(page, 'right');
      await click(page, 'link', link);
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        click(page, 'link', `Save ${name}`),
      ]);
      expect((await (await download.createReadStream()).toArray()).join('')).toBe('a,b');
    });

    it('keeps it from the origin that a route redirects to', async () => {
      const page = await open(`${server.url}/notes/1`);
      await enter(page, 'right');
      const before = seenElsewhere.length;
      await click(page, 'link', 'Signed');
      await page.getByText('cannot be fetched with a token').waitFor();
      expect(seenElsewhere.length).toBe(before);
      await page.goBack();
      await sees(page, 'A note');
    });

    it('sends it to no other origin, and still has it on the way back', async () => {
      const page = await open(`${server.url}/notes/1`);
      await enter(page, 'right');
      await click(page, 'link', 'Away');
      await sees(page, 'Elsewhere');
      expect(JSON.stringify(seenElsewhere)).not.toContain('right');
      await page.goBack();
      await sees(page, 'A note');
    });
  });
});
