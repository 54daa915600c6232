import axe from 'axe-core';
import helmet from 'helmet';
import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { PNG } from '../support/files.js';
import { onPlatforms, serve } from '../support/server.js';
import { signIn } from '../support/shop.js';
import { launch } from './chromium.js';

jest.setTimeout(90_000);

let browser;
beforeAll(async () => (browser = await launch()));
afterAll(() => browser.close());

onPlatforms((platform) => {
  let shop;
  let complaints;
  beforeEach(async () => {
    shop = await serve(platform, { module: ShopModule, setup: (app) => app.use(helmet()) });
    complaints = [];
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((it) => it.close()));
    expect(complaints).toEqual([]);
  });

  async function open(path, options = {}) {
    const page = await (await browser.newContext(options)).newPage();
    page.setDefaultTimeout(10_000);
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('dialog', (dialog) => complaints.push(dialog.message()));
    page.on(
      'console',
      (message) => /Content Security/.test(message.text()) && complaints.push(message.text()),
    );
    await page.goto(shop.url + path);
    return page;
  }
  const as = (name) => ({ extraHTTPHeaders: signIn(name) });
  const follow = (page, name) =>
    Promise.all([
      page.waitForEvent('load'),
      page.getByRole('link', { name, exact: true }).first().click(),
    ]);
  const press = (page, name) =>
    Promise.all([
      page.waitForEvent('load'),
      page.getByRole('button', { name, exact: true }).click(),
    ]);
  const stateOf = (page) => page.locator('svg [aria-current] .ui-state').textContent();

  it.each([true, false])(
    'signs in and buys something by clicks alone (JavaScript: %s)',
    async (javaScriptEnabled) => {
      const page = await open('/', {
        javaScriptEnabled,
        httpCredentials: { username: 'alice', password: 'alice' },
      });
      expect(await page.getByRole('link', { name: 'Orders' }).count()).toBe(0);
      await follow(page, 'Your Account');
      await press(page, 'Sign In');
      await follow(page, 'The Shop');
      await follow(page, 'Orders');
      await press(page, 'Start a Cart');
      await page.getByLabel('Product', { exact: true }).selectOption({ label: 'Teapot' });
      await press(page, 'Add Item');
      await page.reload();
      expect([await stateOf(page), await page.locator('dd.total').textContent()]).toEqual([
        'cart',
        '2900',
      ]);
      await press(page, 'Checkout');
      await page.getByLabel('Method').selectOption('card');
      await press(page, 'Pay');
      expect([await stateOf(page), await page.locator('form').count(), page.url()]).toEqual([
        'paid',
        0,
        `${shop.url}/orders/6`,
      ]);
    },
  );

  it('uploads a photo in each way', async () => {
    const file = { name: 'tea.png', mimeType: 'image/png', buffer: PNG };
    for (const name of ['Add Photo', 'Add Photo Inline', 'Reserve Photo']) {
      const page = await open('/products/1', as('staff'));
      if (name === 'Reserve Photo') await press(page, name);
      const last = name === 'Reserve Photo' ? 'Upload' : name;
      await page
        .getByRole('form', { name: last, exact: true })
        .getByLabel('File')
        .setInputFiles(file);
      await press(page, last);
      expect(
        (await shop.get(await page.getByRole('link', { name: 'Image' }).getAttribute('href')))
          .buffer,
      ).toEqual(PNG);
    }
  });

  it('shows a validation error at its field, and takes the correction', async () => {
    const page = await open('/customers/1', as('alice'));
    await page.getByLabel('Name').fill('Alicia');
    await page.getByLabel('Email').fill('alicia@nowhere');
    await page.getByRole('button', { name: 'Update' }).click();
    await page.locator('input[name=email][aria-invalid]:focus').waitFor();
    expect([
      await page.locator('[data-field=email]').textContent(),
      await page.getByLabel('Name').inputValue(),
    ]).toEqual(['email must be an email', 'Alicia']);
    await page.getByLabel('Email').fill('alicia@shop.example');
    await press(page, 'Update');
    expect(await page.locator('h1').textContent()).toBe('Alicia');
  });

  it('patches with If-Match and an unticked box, deletes, and shows markup as text', async () => {
    const name = '<img src=x onerror=alert(1)>';
    const [page, stale] = [
      await open('/products/3', as('staff')),
      await open('/products/3', as('staff')),
    ];
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Available').uncheck();
    await press(page, 'Update');
    expect([
      await page.locator('h1').textContent(),
      await page.locator('dd.available').textContent(),
      await page.locator('img').count(),
    ]).toEqual([name, 'false', 0]);
    await stale.getByRole('button', { name: 'Update' }).click();
    await stale.getByRole('heading', { name: 'Precondition Failed' }).waitFor();

    const item = await open('/orders/1/items/3', as('alice'));
    await press(item, 'Remove');
    expect(await item.locator('dd.total').textContent()).toBe('0');
  });

  it('searches, pages, and shows another format with its command', async () => {
    const page = await open('/products', { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.getByLabel('Name').fill('tea');
    await page.getByLabel('Size').fill('1');
    await press(page, 'Search');
    await follow(page, 'Next ›');
    expect(await page.locator('tr.product th').allTextContents()).toEqual(['Teapot']);
    await page.getByRole('link', { name: 'siren', exact: true }).click();
    await page.locator('#ui-body:visible').waitFor();
    expect(
      JSON.parse(await page.locator('#ui-body').textContent()).entities[0].properties.name,
    ).toBe('Teapot');
    await page.getByRole('button', { name: 'Copy the command' }).click();
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
      `curl -H 'Accept: application/vnd.siren+json' '${page.url()}'`,
    );
  });

  it.each([
    ['light', 1200],
    ['dark', 360],
  ])(
    'has no serious accessibility fault, and nothing wider than the window (%s, %d)',
    async (colorScheme, width) => {
      const page = await open('/', {
        colorScheme,
        viewport: { width, height: 800 },
        ...as('alice'),
      });
      for (const path of [
        '/',
        '/orders',
        '/orders/1',
        '/orders/1/items/3',
        '/orders/3',
        '/products?size=1',
        '/products?size=0',
        '/categories/1',
        '/reference',
        '/reference/resources/order',
      ]) {
        await page.goto(shop.url + path);
        await page.evaluate(axe.source);
        const { violations } = await page.evaluate('axe.run({ preload: false })');
        const serious = violations
          .filter((it) => ['serious', 'critical'].includes(it.impact))
          .map((it) => `${it.id}: ${it.nodes[0].html}`);
        expect([
          path,
          serious,
          await page.evaluate('document.documentElement.scrollWidth'),
        ]).toEqual([path, [], width]);
      }
    },
  );
});
