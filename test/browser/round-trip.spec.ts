import fc from 'fast-check';
import {
  changed,
  changes,
  comparable,
  inZone,
  isBlankAgain,
  store,
  tasks,
  tasksApp,
  ZONES,
} from '../support/round-trip.js';
import { onPlatforms, serve } from '../support/server.js';
import { launch } from './chromium.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 20);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_221);

let browser;
beforeAll(async () => (browser = await launch()), 90_000);
afterAll(() => browser.close());

/** Enters a value as a person would, in whichever control the field has. */
async function enter(page, name, value) {
  if (name === 'steps') {
    const remove = page.getByRole('button', { name: 'Remove' });
    while ((await remove.count()) > 0) await remove.first().click();
    await page.getByRole('button', { name: 'Add a row' }).click();
    return page
      .getByRole('group', { name: 'Steps 1' })
      .getByLabel('Count')
      .fill(String(value[0].count));
  }
  const control = page.locator(`form[name=edit] [name="${name}"]:not([type=hidden])`);
  const { tag, type } = await control.evaluate((it) => ({ tag: it.tagName, type: it.type }));
  if (type === 'checkbox') return control.setChecked(value);
  if (tag === 'SELECT') return control.selectOption([value ?? ''].flat().map(String));
  return control.fill(Array.isArray(value) ? JSON.stringify(value) : String(value ?? ''));
}

onPlatforms((platform) => {
  describe.each(ZONES)('with the server in %s', (zone) => {
    inZone(zone);

    it('the explorer’s edit form changes nothing but what was changed in it', async () => {
      const server = await serve(platform, tasksApp());
      const page = await (await browser.newContext({ timezoneId: 'Europe/Oslo' })).newPage();
      page.setDefaultTimeout(10_000);
      const save = async (path, task, change?) => {
        store.task = task;
        await page.goto(`${server.url}/${path}/1`);
        if (change) await enter(page, change[0], change[1]);
        await Promise.all([
          page.waitForEvent('load'),
          page.getByRole('button', { name: 'Edit' }).click(),
        ]);
        return comparable(store.task);
      };
      const property = async (path, task, change) => {
        expect(await save(path, task)).toEqual(comparable(task));
        if (!isBlankAgain(task, change))
          expect(await save(path, task, change)).toEqual(comparable(changed(task, change)));
      };
      const paths = fc.constantFrom('put-json', 'patch-json');
      const seed = SEED + ZONES.indexOf(zone) + 2 * Number(platform === 'express');
      await fc.assert(fc.asyncProperty(paths, tasks, changes, property), {
        seed,
        numRuns: RUNS,
        endOnFailure: true,
      });
    }, 600_000);
  });
});
