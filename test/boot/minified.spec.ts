import { Controller, Get, Post } from '@nestjs/common';
import { transformSync } from 'esbuild';
import { Resource, Transition } from 'nestjs-hypermedia';
import ts from 'typescript';
import { fieldsOf } from '../../libs/hypermedia/src/guesses/classes.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

/** The class that a function's body returns, after a compiler has had it. */
const classFrom = (compile, body) =>
  new Function('scope', `${compile(`scope.make = () => { ${body} };`)}; return scope.make();`)({});
const esbuild = (options) => (source) => transformSync(source, options).code;
const tsc = (source) => ts.transpile(source, { target: ts.ScriptTarget.ES2022 });
const minify = esbuild({ minify: true });

function resource(type, options = {}) {
  Resource(options)(type);
  return type;
}
const minified = (options?) =>
  resource(classFrom(minify, 'class Order { id; status } return Order;'), options);

function appOf(type, value: unknown = { id: 1 }) {
  @Resource(type)
  @Controller('orders')
  class Orders {
    @Get(':id') @Transition() show() {
      return value;
    }
  }
  return { controllers: [Orders] };
}

const MIXIN = 'const mix = (it) => class { it = it };';

it.each([
  ['keeps names', { keepNames: true }],
  ['minifies', { minify: true }],
  ['minifies and keeps names', { minify: true, keepNames: true }],
  ['minifies for an older target', { minify: true, target: 'es2020' }],
])('reads the fields of a class where esbuild %s', (_name, options) => {
  const type = classFrom(esbuild(options), 'class Order { id; total = 0 } return Order;');
  expect(fieldsOf(type)).toEqual(['id', 'total']);
});

onPlatforms((platform) => {
  const warningsOf = async (type) => (await serve(platform, appOf(type))).logs.warn;

  it('warns of a minified name, and stops under `strict`', async () => {
    const type = minified();
    expect(await warningsOf(type)).toEqual([
      `A minifier has renamed resource classes, and responses show those names: '${type.name}' { id, status }. ` +
        'Fix: set `name` in @Resource({ name }), or have the bundler keep class names.',
    ]);
    expect(await bootError(platform, { ...appOf(type), options: { strict: true } })).toContain(
      'A minifier has renamed',
    );
  });

  it('warns of one that extends a mixin', async () => {
    const type = classFrom(minify, `${MIXIN} class Order extends mix({}) {} return Order;`);
    expect(await warningsOf(resource(type))).toEqual([expect.stringContaining('A minifier')]);
  });

  it('warns once of a class that only a response leads to', async () => {
    const value = Object.assign(new (minified())(), { id: 1 });
    const server = await serve(platform, appOf(minified({ name: 'Order' }), value));
    expect(server.logs.warn).toEqual([]);
    await server.get('/orders/1', 'hal');
    await server.get('/orders/1', 'hal');
    expect(server.logs.warn).toEqual([expect.stringContaining('A minifier')]);
  });

  it.each([
    ['a name that is set', () => minified({ name: 'Order' })],
    ['a short name from swc', () => resource(class U {})],
    ['a short name from tsc', () => resource(classFrom(tsc, 'class U{} return U;'))],
    [
      'a short name that extends a mixin',
      () => resource(classFrom(tsc, `${MIXIN} class U extends mix({}){} return U;`)),
    ],
    [
      'a short name that esbuild has kept',
      () =>
        resource(classFrom(esbuild({ minify: true, keepNames: true }), 'class Tag {} return Tag;')),
    ],
    [
      'a long name in minified code',
      () =>
        resource(classFrom(esbuild({ minifyWhitespace: true }), 'class Order {} return Order;')),
    ],
  ])('does not warn of %s', async (_name, make) => {
    expect(await warningsOf(make())).toEqual([]);
  });

  it('knows a parameter by the name that is set on a base class', async () => {
    @Resource()
    class Rush extends minified({ name: 'Order' }) {}
    @Resource(Rush)
    @Controller('admin/orders')
    class Admin {
      @Post(':orderId/pay') @Transition() pay() {}
    }
    const server = await serve(platform, { controllers: [...appOf(Rush).controllers, Admin] });
    const order = await server.read('hal', '/orders/1');
    expect(order.href('pay')).toBe(`${server.url}/admin/orders/1/pay`);
  });

  it('knows a Mongoose document by the name that is set', async () => {
    class Model {
      static modelName = 'Invoice';
      id = 2;
    }
    const invoice = minified({ name: 'Invoice' });
    @Resource(invoice)
    @Controller('invoices')
    class Invoices {
      @Get(':id') @Transition() show() {}
    }
    const { controllers } = appOf(minified({ name: 'Order' }), new Model());
    const server = await serve(platform, { controllers: [...controllers, Invoices] });
    expect((await server.get('/orders/1', 'siren')).json.class).toEqual(['invoice']);
  });
});
