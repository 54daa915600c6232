import { html } from 'nestjs-hypermedia';
import { Claims } from '../support/claims.js';
import { serve } from '../support/server.js';
import { launch } from './chromium.js';

let browser;
beforeAll(async () => (browser = await launch()), 90_000);
afterAll(() => browser.close());

it.each([1280, 375])(
  'a large diagram can be read in a window %d wide',
  async (width) => {
    const server = await serve('fastify', {
      controllers: [Claims],
      options: { formats: [html()], reference: true },
    });
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    for (const path of ['/claims/assessed', '/reference/resources/claim']) {
      await page.goto(server.url + path);
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: `${process.env.SCREENSHOTS}/${path.split('/')[1]}-${width}.png`,
          fullPage: true,
        });
      const boxesOf = (selector) =>
        page
          .locator(selector)
          .evaluateAll((all) =>
            all.map((it) => ({ text: it.textContent, ...it.getBoundingClientRect().toJSON() })),
          );
      const [texts, frames, [svg]] = [
        await boxesOf('svg text'),
        await boxesOf('svg rect'),
        await boxesOf('svg'),
      ];
      const meet = (a, b) =>
        a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
      const holds = (outer, it) => outer.left <= it.left && it.right <= outer.right;
      const faults = texts.filter(
        (it) =>
          it.height < 14 ||
          it.height > 20 ||
          !holds(svg, it) ||
          texts.some((other) => other !== it && meet(it, other)) ||
          frames.some((frame) => meet(it, frame) && !holds(frame, it)),
      );
      expect([
        await page.locator('.ui-state').count(),
        await page.locator('svg marker ~ g > path').count(),
        faults,
      ]).toEqual([11, 14, []]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
      if (width > 1000)
        expect(
          await page.locator('.ui-diagram').evaluate((it) => it.scrollWidth - it.clientWidth),
        ).toBe(0);
    }
    await page.goto(`${server.url}/claims/assessed`);
    const current = await page.locator('svg [aria-current]').boundingBox();
    expect([current.x > 0, current.x + current.width < width]).toEqual([true, true]);
    expect(await page.locator('.ui-open .ui-label').allTextContents()).toEqual([
      'Request Documents',
      'Approve',
      'Reject',
      'Withdraw',
    ]);
  },
  60_000,
);
