import { readFileSync } from 'node:fs';
import {
  Body,
  Controller,
  Get,
  Headers,
  Post,
  Put,
  StreamableFile,
  ValidationPipe,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  IsDateString,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  Min,
  ValidateNested,
} from 'class-validator';
import { Field, html, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { onPlatforms, serve } from '../support/server.js';
import { launch } from './chromium.js';

class Cost {
  @IsString() label: string;
  @IsInt() @Min(1) cents: number;
  @IsOptional() @IsIn(['travel', 'food']) kind?: string;
  @IsOptional() @IsDateString() at?: string;
  @IsOptional() @Field({ type: 'file' }) receipt?;
}
class Edit {
  @IsString() title: string;
  @IsOptional() @IsString() note?: string;
  @ValidateNested({ each: true }) @Type(() => Cost) costs: Cost[];
}

const TAXI = { id: 4, label: 'Taxi', cents: 900, kind: 'travel', at: '2026-07-01T10:00:00+02:00' };
const zip = (disposition) =>
  new StreamableFile(Buffer.from('PK'), { type: 'application/zip', disposition });
let report;

@Resource({ version: 'version' })
class Report {}
@Resource(Report)
@Controller('reports')
class Reports {
  @Loader() load() {
    return report;
  }
  @Get() @Transition() list() {
    return [report];
  }
  @Get(':id') @Transition() show() {
    return report;
  }
  @Put(':id') @Transition() save(@Body() edit: Edit) {
    const costs = edit.costs.map((it) => ({ ...it, receipt: it.receipt?.originalname }));
    return (report = { ...report, ...edit, costs, version: report.version + 1 });
  }
  @Post(':id/approve') @Transition() approve() {
    return (report = { ...report, isApproved: true });
  }
  @Post(':id/file') @Transition({ headers: ['Idempotency-Key'] }) file(
    @Headers('idempotency-key') key,
  ) {
    return (report = { ...report, key });
  }
  @Post(':id/pack') @Transition() pack() {
    return zip(`attachment; filename="?.zip"; filename*=UTF-8''%E8%A1%A8.zip`);
  }
  @Get(':id/archive') @Transition() archive() {
    return zip('attachment; filename="a; \\"b\\".zip"');
  }
  @Get(':id/notes') @Transition() notes() {
    return new StreamableFile(Buffer.from('Größe', 'latin1'), {
      type: 'text/plain; charset=iso-8859-1',
    });
  }
}

let browser;
beforeAll(async () => (browser = await launch()), 90_000);
afterAll(() => browser.close());

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    const setup = (app) => app.useGlobalPipes(new ValidationPipe());
    server = await serve(platform, {
      controllers: [Reports],
      options: { formats: [html()] },
      setup,
    });
  });
  beforeEach(() => {
    report = {
      id: 1,
      title: 'Oslo',
      version: 1,
      costs: [{ id: 3, label: 'Tea', cents: 200 }, TAXI],
    };
  });
  async function open(path, options = {}) {
    const page = await (await browser.newContext(options)).newPage();
    page.setDefaultTimeout(10_000);
    await page.goto(server.url + path);
    return page;
  }
  const press = (within, name) => within.getByRole('button', { name }).click();
  async function useToken(page) {
    await page.fill('#ui-token', 'abc');
    await Promise.all([page.waitForResponse(page.url()), page.press('#ui-token', 'Enter')]);
    await page.waitForFunction("document.activeElement.tagName === 'MAIN'");
  }

  it('asks for a required header, and sends it as one', async () => {
    const page = await open('/reports/1');
    const form = page.getByRole('form', { name: 'File', exact: true });
    await form.getByLabel('Idempotency-Key').fill('k-1');
    if (process.env.SCREENSHOTS)
      await form.screenshot({ path: `${process.env.SCREENSHOTS}/header.png` });
    await Promise.all([page.waitForEvent('load'), press(form, 'File')]);
    expect(report.key).toBe('k-1');
  });

  it.each([1280, 375])('edits a list of objects as rows, %d wide', async (width) => {
    const page = await open('/reports/1', { viewport: { width, height: 800 } });
    const row = (number) => page.getByRole('group', { name: `Costs ${number}` });
    await press(page, 'Add a row');
    await row(3).getByLabel('Label').fill('Soup');
    await row(3).getByLabel('Cents').fill('450');
    await row(3).getByLabel('Kind').selectOption('food');
    await row(3)
      .getByLabel('Receipt')
      .setInputFiles({ name: 'soup.txt', mimeType: 'text/plain', buffer: Buffer.from('a') });
    await press(row(1), 'Remove');
    if (process.env.SCREENSHOTS)
      await page.screenshot({
        path: `${process.env.SCREENSHOTS}/rows-${width}.png`,
        fullPage: true,
      });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    await Promise.all([page.waitForEvent('load'), press(page, 'Save')]);
    expect(report.costs).toEqual([
      TAXI,
      { label: 'Soup', cents: 450, kind: 'food', receipt: 'soup.txt' },
    ]);
  });

  it('marks the required fields', async () => {
    const marks = (await open('/reports/1')).locator('form[name=save] > div > label .ui-required');
    const shown = (all) =>
      all.map((it) => it.parentElement.innerText + getComputedStyle(it, '::after').content);
    expect(await marks.evaluateAll(shown)).toEqual(['Title" *"']);
  });

  it('saves nothing over a newer version, and keeps what was typed', async () => {
    const [page, list] = [await open('/reports/1'), await open('/reports')];
    const newer = (report = { ...report, title: 'Bergen', version: 2 });
    await page.getByLabel('Note').fill('Mine');
    for (const [it, name] of [
      [page, 'Save'],
      [list, 'Approve'],
    ]) {
      await press(it, name);
      await it.getByText('Someone has changed this').waitFor();
    }
    expect([report, await page.getByLabel('Note').inputValue()]).toEqual([newer, 'Mine']);
  });

  it('still sends a POST without JavaScript', async () => {
    const page = await open('/reports/1', { javaScriptEnabled: false });
    await Promise.all([page.waitForEvent('load'), press(page, 'Approve')]);
    expect(report.isApproved).toBe(true);
  });

  it.each([false, true])(
    'saves the file that a POST answers with (token: %s)',
    async (hasToken) => {
      const page = await open('/reports/1');
      if (hasToken) await useToken(page);
      const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Pack')]);
      expect(readFileSync(await download.path(), 'utf8')).toBe('PK');
      expect(await page.getAttribute('form[name=pack] a', 'download')).toBe('表.zip');
    },
  );

  it('reads a quoted file name and a declared charset, with a token', async () => {
    const page = await open('/reports/1');
    await useToken(page);
    await page.click('a[rel=archive]');
    expect(await page.getAttribute('a[download]', 'download')).toBe('a; "b".zip');
    await page.goBack();
    await page.click('a[rel=notes]');
    expect(await page.innerText('main > pre')).toBe('Größe');
  });
});
