import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Body, Controller, Delete, Get, HttpCode, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsIn, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Field, Resource, Transition } from 'nestjs-hypermedia';
import ts from 'typescript';
import { z } from 'zod';
import { checkout } from '../../apps/shop/src/client/checkout.js';
import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { ArticlesController } from '../../docs/examples/tutorial-2.js';
import { runCommand } from '../../libs/testing/src/run-command.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

const SHOP_API = 'apps/shop/src/client/api.ts';
const folder = mkdtempSync(join(tmpdir(), 'types-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function run(...args) {
  let output = '';
  const stream = { write: (text) => (output += text) };
  return [await runCommand(['types', ...args], { stdout: stream, stderr: stream }), output];
}

/** The lines of a script that do not compile beside a generated module. */
function refused(api, lines) {
  const [script, head] = [
    join(folder, 'script.ts'),
    `import { connect } from '${resolve(api).replace(/\.ts$/, '.js')}';`,
  ];
  writeFileSync(script, [head, ...lines].join('\n'));
  const program = ts.createProgram([script], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    types: [],
    paths: { 'nestjs-hypermedia/client': [resolve('libs/client/src/index.ts')] },
  });
  const faults = [script, resolve(api)].flatMap((it) =>
    ts.getPreEmitDiagnostics(program, program.getSourceFile(it)),
  );
  return [
    ...new Set(
      faults.map(
        ({ file, start }) => file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line],
      ),
    ),
  ];
}

onPlatforms((platform) => {
  it('runs the shop’s checkout on the generated client, also where all routes have moved', async () => {
    const shop = await serve(platform, {
      module: ShopModule,
      setup: (app) => app.setGlobalPrefix('moved'),
    });
    expect((await checkout(`${shop.url}/moved`, signIn('alice').authorization)).data).toMatchObject(
      { status: 'paid', total: 5800 },
    );
    expect(await run(`${shop.url}/moved`, '--out', SHOP_API, '--check')).toEqual([
      0,
      `${SHOP_API} is up to date.\n`,
    ]);
  });
});

it('does not compile wrong names, fields and values', () => {
  const right = [
    "const shop = await connect('').get();",
    "const orders = await shop.follow('orders');",
    "const order = await orders.submit('create');",
    "for await (const it of orders.items()) await it.submit('pay', { method: 'card' });",
    "const name: string = (await order.follow('customer')).data.name;",
    "await (await orders.follow('list', { status: 'paid' })).follow('next');",
    "await order.untyped.follow('anything');",
    'for (const { name } of order.actions) if (order.can(name)) await order.submit(name, order.action(name)?.fields[0]);',
    'for (const { rel } of order.links) await order.follow(order.link(rel)?.rel ?? rel);',
    "order.action('pay') ?? order.link('customer') ?? order.link('describedby');",
  ];
  const wrong = [
    "await shop.follow('ordres');",
    "await order.submit('pey', { method: 'card' });",
    "await order.submit('pay');",
    "await order.submit('pay', { method: 'cash' });",
    "await order.submit('pay', { method: 'card', tip: 1 });",
    "await order.submit('checkout', { now: true });",
    "await order.submit('add-item', { productId: '1' });",
    "await order.submit('add-item', { productId: 1, quantity: null });",
    "await orders.submit('pay', { method: 'card' });",
    "await order.follow('pay');",
    "order.can('fly');",
    "order.action('pey');",
    "order.link('custmer');",
    "order.data.status === 'lost';",
    'order.data.internalNote;',
  ];
  expect(refused(SHOP_API, [...right, ...wrong])).toEqual(wrong);
}, 90_000);

it('keeps text from the API text, and holds none of its URLs', async () => {
  const nasty = '*/ throw 1; /* "\'`${1}\\\n\u2028 @ts-nocheck';
  class Input {
    @Field({ description: nasty }) @IsIn([nasty]) 'a"b': string;
  }
  @Resource({ name: `1 ${nasty}`, description: nasty, state: 'state', states: [nasty] })
  class Odd {}
  @Resource({ name: 'Record' })
  class Taken {}
  @Resource(Odd)
  @Controller('odd')
  class Odds {
    @Get() @Transition() list() {}
    @Post() @Transition({ name: nasty, description: nasty, returns: () => Taken }) add(
      @Body() input: Input,
    ) {
      return input;
    }
  }
  const { url } = await serve('fastify', {
    controllers: [Odds],
    options: { entryPoint: '/', reference: true },
  });
  const out = join(folder, 'deep/api.ts');
  expect(await run(url, '--out', out)).toEqual([0, `Wrote ${out}.\n`]);
  const text = readFileSync(out, 'utf8');
  const { outputText } = ts.transpileModule(text, { compilerOptions: { removeComments: true } });
  expect([outputText.includes('throw'), text.includes('127.0.0.1')]).toEqual([false, false]);
  const submit = (value) =>
    `await (await (await connect('').get()).follow('odd')).submit(${JSON.stringify(nasty)}, { 'a"b': ${JSON.stringify(value)} });`.replaceAll(
      '\u2028',
      '\\u2028',
    );
  expect(refused(out, [submit(nasty), submit('other')])).toEqual([submit('other')]);
}, 90_000);

it('promises only what is declared, and has the transitions of subclasses', async () => {
  @Resource()
  class Pet {
    @Field() name: string;
    @IsOptional() chip?: string;
  }
  @Resource()
  class Dog extends Pet {}
  @Resource(Pet)
  @Controller('pets')
  class Pets {
    @Get() @Transition() list() {}
    @Get(':id') @Transition() show() {}
    @Get(':id/visits') @Transition() visits() {}
    @Get(':id/mother') @Transition({ returns: () => Pet }) mother() {}
    @Post(':id/walk') @Transition({ on: () => Dog }) walk() {}
  }
  const { url } = await serve('fastify', {
    controllers: [Pets],
    options: { entryPoint: '/', reference: true },
  });
  const out = join(folder, 'pets.ts');
  await run(url, '--out', out);
  const right = [
    "const pet = await (await (await connect('').get()).follow('pets')).items().next().then((it) => it.done ? Promise.reject() : it.value);",
    "await pet.submit('walk');",
    "(await pet.follow('mother')).data.name.length;",
    'pet.data.chip?.length;',
  ];
  const wrong = ['pet.data.chip.length;', "(await pet.follow('visits')).data.name.length;"];
  expect(refused(out, [...right, ...wrong])).toEqual(wrong);
}, 90_000);

it('is right about data, nested lists, null, unions, lists as bodies and a 204', async () => {
  class Stop {
    @IsString() city: string;
    @IsOptional() @IsString() note?: string;
  }
  class Plan {
    @IsOptional() @ValidateNested() @Type(() => Stop) depot?: Stop;
    @ValidateNested({ each: true }) @Type(() => Stop) stops: Stop[];
  }
  const point = z.tuple([z.number(), z.number()]);
  const Drawing = z.object({
    points: z.array(z.array(z.number())),
    labels: z.array(z.string().nullable()).optional(),
    depot: z.object({ city: z.string() }).nullish(),
    tags: z.union([z.string(), z.array(z.string())]).optional(),
  });
  const Payment = z.discriminatedUnion('by', [
    z.object({ by: z.literal('card'), number: z.string() }),
    z.object({ by: z.literal('cash') }),
  ]);
  @Resource({
    schema: z.object({ id: z.number(), path: z.array(point), end: z.date().nullable() }),
  })
  class Route {}
  @Resource()
  class Van {
    @IsString({ each: true }) plates: string[];
  }
  @Resource(Route)
  @Controller('routes')
  class Routes {
    @Get() @Transition() list() {}
    @Get(':id') @Transition() show() {}
    @Get(':id/van') @Transition({ returns: () => Van }) van() {}
    @Post(':id/draw') @Transition({ body: () => Drawing }) draw() {}
    @Post(':id/pay') @Transition({ body: () => Payment }) pay() {}
    @Post(':id/plan') @Transition() plan(@Body() _: Plan) {}
    @Post(':id/stops') @Transition({ body: () => [Stop] }) stop() {}
    @Post(':id/park') @HttpCode(204) @Transition() park() {}
    @Delete(':id') @HttpCode(204) @Transition() remove() {}
  }
  const { url, get } = await serve('fastify', {
    controllers: [Routes, ArticlesController],
    options: { entryPoint: '/', reference: true, guess: false },
  });
  const out = join(folder, 'routes.ts');
  await run(url, '--out', out);
  const right = [
    "declare const it: import('./routes.js').Route, article: import('./routes.js').Article;",
    'const own: [number, string] = [article.data.id, article.data.title];',
    'const data: [[number, number][], string | null] = [it.data.path, it.data.end];',
    "const plates: string[] = (await it.follow('van')).data.plates;",
    "it.submit('draw', { points: [[1, 2], [3]], labels: ['a', null], depot: null, tags: ['a'] });",
    "it.submit('draw', { points: [], tags: 'a' });",
    "it.submit('pay', { by: 'cash' });",
    "it.submit('pay', { by: 'card', number: '1' });",
    "it.submit('plan', { depot: null, stops: [{ city: 'a', note: null }] });",
    "it.submit('stop', [{ city: 'a' }]);",
    "(await it.submit('park')).data.id.toFixed();",
  ];
  const wrong = [
    'it.data.end.length;',
    "it.submit('draw', { points: [1, 2] });",
    "it.submit('draw', { points: [], tags: 1 });",
    "it.submit('draw', { points: [], depot: {} });",
    "it.submit('pay', { by: 'card' });",
    "it.submit('plan', { stops: [{ city: null }] });",
    "it.submit('stop', { city: 'a' });",
    "it.submit('stop', [{ town: 'a' }]);",
    "(await it.submit('remove')).data.id;",
  ];
  expect(refused(out, [...right, ...wrong])).toEqual(wrong);
  const { points } = (await get('/reference/schemas/route/draw')).json.properties;
  expect(points.items).toEqual({ type: 'array', items: { type: 'number' } });
}, 90_000);

it('lets a module from an older version look up any name', () => {
  const old = join(folder, 'older.ts');
  writeFileSync(old, readFileSync(SHOP_API, 'utf8').replaceAll('hasAllNames: true;', ''));
  const lines = [
    "(await connect('').get()).link('help');",
    "(await connect('').get()).can('help');",
  ];
  expect(refused(old, lines)).toEqual([lines[1]]);
}, 90_000);

it('--check exits with 1 for a file that is out of date or missing, and writes nothing', async () => {
  const { url } = await serveShop('fastify');
  const out = join(folder, 'old.ts');
  expect((await run(url, '--out', out, '--check'))[0]).toBe(1);
  writeFileSync(out, 'old');
  expect([await run(url, '--out', out, '--check'), readFileSync(out, 'utf8')]).toEqual([
    [1, expect.stringContaining('out of date')],
    'old',
  ]);
});

it('says why it cannot read an API, and sends the headers that it is given', async () => {
  const canActivate = (context) => context.switchToHttp().getRequest().headers.key === 'k';
  const start = (reference) =>
    serve('fastify', {
      options: { entryPoint: '/', reference },
      setup: (app) => app.useGlobalGuards({ canActivate }),
    });
  const [guarded, bare] = [await start(true), await start(false)];
  const out = ['--out', join(folder, 'guarded.ts')];
  expect([
    await run(guarded.url, ...out),
    await run(bare.url, ...out, '-H', 'key: k'),
    await run(guarded.url),
    (await run(guarded.url, ...out, '-H', 'key: k'))[0],
  ]).toEqual([
    [2, expect.stringContaining('403')],
    [2, expect.stringContaining('reference: true')],
    [2, expect.stringContaining('--out')],
    0,
  ]);
});
