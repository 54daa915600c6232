import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { source as axe } from 'axe-core';
import { PNG } from '../support/files.js';
import { launch } from './chromium.js';

/* These run the built shop, as `npm start` does. With SCREENSHOTS=<folder> they save the pages that they check. */

jest.setTimeout(120_000);

const SIZES = { desktop: { width: 1280, height: 800 }, phone: { width: 375, height: 740 } };
const cleanUps = [];
let browser;
beforeAll(async () => (browser = await launch()));
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(() => browser.close());

/** Starts a shop, and gives the address of the storefront that it prints. */
async function startShop(folder = 'dist/shop') {
  const env = { PATH: process.env.PATH, PORT: '0' };
  const shop = spawn(process.execPath, [join(folder, 'main.js')], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  cleanUps.push(() => shop.kill());
  const [welcome] = await once(shop.stdout, 'data');
  return /http\S+\/store\//.exec(welcome)[0];
}

/** A tab, with the words that the tests use for it. */
async function open(url, size = 'desktop', options = {}) {
  const page = await browser.newPage({ viewport: SIZES[size], ...options });
  page.setDefaultTimeout(15_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  cleanUps.push(() => page.close().then(() => expect(errors).toEqual([])));
  await page.goto(url);
  const named =
    (role) =>
    (name, place = page) =>
      place.getByRole(role, { name, exact: true });
  const [button, link] = [named('button'), named('link')];
  const tab = {
    page,
    button,
    link,
    field: (label) => page.getByLabel(label, { exact: true }),
    async signIn(name, password = name) {
      if (
        await page
          .getByRole('banner')
          .getByText(/^Sign out$/)
          .count()
      )
        await button('Sign out').click();
      await button('Sign in').click();
      await tab.field('Name').fill(name);
      await tab.field('Password').fill(password);
      await button('Continue').click();
      if (password === name) await page.getByRole('banner').getByText(name).waitFor();
    },
    /** Waits for an order's state, and gives the buttons beside it. */
    async stepsAt(state) {
      await page.getByRole('status').getByText(state).waitFor();
      await page.locator('[aria-busy=true]').waitFor({ state: 'detached' });
      return page.getByRole('region', { name: 'Next steps' }).getByRole('button').allTextContents();
    },
    /** The page passes axe, and is no wider than the screen. */
    async check(name) {
      await page.waitForLoadState('networkidle');
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: join(process.env.SCREENSHOTS, `${name}-${size}.png`),
          fullPage: true,
        });
      await page.evaluate(axe);
      const { violations } = await page.evaluate('axe.run()');
      expect(violations.map(({ id, nodes }) => [name, id, nodes.map((it) => it.html)])).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(SIZES[size].width);
    },
  };
  return tab;
}

it.each(Object.keys(SIZES))('clicks take an order from cart to shipped on a %s', async (size) => {
  const { page, button, link, field, signIn, stepsAt, check } = await open(await startShop(), size);
  const card = (name) => page.getByRole('listitem').filter({ hasText: name });
  await link('Teapot').waitFor();
  expect([await button('Add to Cart').count(), await link('Orders').count()]).toEqual([0, 0]);
  await signIn('bob', 'wrong');
  expect(await page.getByRole('alert').textContent()).toBe('The name or the password is wrong.');
  await check('sign-in');

  await signIn('bob');
  await button('Add to Cart', card('Teapot')).click();
  await link('Cart €29.00').waitFor();
  expect(await button('Add to Cart', card('Samovar')).count()).toBe(0);
  await check('products');
  await page.getByRole('searchbox').fill('green');
  await button('Search').click();
  await link('Teapot').waitFor({ state: 'detached' });
  await link('Green tea').click();
  await field('Quantity').fill('2');
  await check('product');
  await button('Add to Cart').click();
  expect(await stepsAt('cart')).toEqual(['Add Item', 'Checkout', 'Cancel']);

  const teapots = page.getByRole('group', { name: 'Teapot' });
  await teapots.getByLabel('Quantity').fill('3');
  await button('Change Quantity', teapots).click();
  await link('Cart €96.00').waitFor();
  await check('cart');
  await button('Checkout').click();
  expect(await stepsAt('placed')).toEqual(['Pay', 'Cancel']);
  expect(await page.getByRole('navigation').getByRole('link').allTextContents()).toEqual([
    'Products',
    'Orders',
  ]);
  await field('Method').selectOption('Card');
  await check('payment');
  await button('Pay').click();
  expect(await stepsAt('paid')).toEqual([]);

  await signIn('staff');
  await link('Orders').click();
  await link('Order 6').waitFor();
  await check('orders');
  await link('Order 6').click();
  expect(await stepsAt('paid')).toEqual(['Ship']);
  await button('Ship').click();
  expect(await stepsAt('shipped')).toEqual([]);

  await signIn('alice');
  await page.goBack();
  await page.getByRole('heading', { name: 'This cannot be shown' }).waitFor();
});

it('two tabs that edit one product lose nothing', async () => {
  const url = await startShop();
  const tabs = [await open(url), await open(url, 'phone', { colorScheme: 'dark' })];
  for (const { signIn, link, button } of tabs) {
    await signIn('staff');
    await link('Teapot').click();
    await button('Update').waitFor();
  }
  const [first, second] = tabs;
  await first.field('Name').fill('Kettle');
  await first.field('Price in cents').fill('3000');
  await second.field('Price in cents').fill('3100');
  await second.field('Available').uncheck();
  await first.button('Update').click();
  await first.page.getByRole('heading', { name: 'Kettle' }).waitFor();

  await second.button('Update').click();
  expect(await second.page.getByRole('alert').textContent()).toMatch(/^This has changed/);
  await second.page.getByText('Someone else has changed this to “3000”.').waitFor();
  expect([
    await second.field('Name').inputValue(),
    await second.field('Price in cents').inputValue(),
  ]).toEqual(['Kettle', '3100']);
  await second.check('crossed');
  await second.button('Update').click();
  await second.page.getByText('Sold out').waitFor();
  expect(await (await fetch(new URL('/products/2', url))).json()).toMatchObject({
    name: 'Kettle',
    price: 3100,
    available: false,
  });

  await first.page.reload();
  await first.page.getByText('Sold out').waitFor();
  await first.field('Caption').fill('From the side');
  await first.field('File').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: PNG });
  await first.check('staff');
  await first.button('Add Photo').click();
  await first.page.getByRole('img', { name: 'From the side' }).waitFor();
});

it('the same bundle follows a server whose rule and routes have changed', async () => {
  // Beside the original, so that it serves the same dist/storefront.
  mkdirSync('dist', { recursive: true });
  const folder = mkdtempSync('dist/changed-shop-');
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  cpSync('dist/shop', folder, { recursive: true });
  const file = join(folder, 'orders/orders.controller.js');
  let code = readFileSync(file, 'utf8');
  for (const [before, after] of [
    ["Controller('orders')", "Controller('sales/orders')"],
    ["Post(':id/cancel')", "Put(':id/cancellation')"],
    ['Post, Query', 'Post, Put, Query'],
    ['from: [Cart, Placed], to: Cancelled', 'from: [Cart, Paid], to: Cancelled'],
  ]) {
    expect(code).toContain(before);
    code = code.replace(before, after);
  }
  writeFileSync(file, code);

  const { page, button, link, field, signIn, stepsAt } = await open(await startShop(folder));
  const writes = [];
  await signIn('alice');
  page.on(
    'request',
    (it) => it.method() !== 'GET' && writes.push(`${it.method()} ${new URL(it.url()).pathname}`),
  );
  await link('Orders').click();
  await link('Order 2').click();
  expect(await stepsAt('placed')).toEqual(['Pay']);
  await field('Method').selectOption('Transfer');
  await button('Pay').click();
  expect(await stepsAt('paid')).toEqual(['Cancel']);
  await button('Cancel').click();
  expect(await stepsAt('cancelled')).toEqual([]);
  expect(writes).toEqual(['POST /sales/orders/2/pay', 'PUT /sales/orders/2/cancellation']);
});

it('asks for a password where one is needed, and shows no other server’s resource', async () => {
  const url = await startShop();
  const { page, link, field, button, stepsAt } = await open(`${url}#order:/orders/2`);
  await field('Name').fill('alice');
  await field('Password').fill('alice');
  await button('Continue').click();
  expect(await stepsAt('placed')).toEqual(['Pay', 'Cancel']);

  const origins = new Set();
  page.on('request', (it) => origins.add(new URL(it.url()).origin));
  await page.goto(
    `${url}#product:${url.replace('127.0.0.1', 'localhost').replace('store/', 'products/1')}`,
  );
  await link('Samovar').waitFor();
  await page.waitForLoadState('networkidle');
  expect([...origins]).toEqual([new URL(url).origin]);
});

it('the storefront’s source names no route, state or role', () => {
  const source = readdirSync('apps/storefront/src')
    .filter((it) => /\.tsx?$/.test(it))
    .map((it) => readFileSync(join('apps/storefront/src', it), 'utf8'))
    .join('');
  expect(
    source.match(
      /['"`](?:\/\w|https?:|(?:placed|paid|shipped|cancelled|staff|guest)['"`])|\.role\b|data\.status\s*[!=]=/g,
    ),
  ).toBeNull();
});
