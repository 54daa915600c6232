import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';

// Inside the project, so that React's types are found.
mkdirSync('node_modules/.cache', { recursive: true });
const folder = resolve(mkdtempSync('node_modules/.cache/react-types-'));
afterAll(() => rmSync(folder, { recursive: true }));

const HEAD = [
  "import { ActionForm, ActionForms, useAction, useFollow, useItems, useResource } from 'nestjs-hypermedia/react';",
  `import type { EntryPoint } from '${resolve('apps/shop/src/client/api.js')}';`,
];

it('carries the generated types through the hooks and the form', () => {
  const right = [
    'const shop = useResource<EntryPoint>().data;',
    "const orders = useFollow(shop, 'orders').data;",
    "const paid = useFollow(orders, 'list', { status: 'paid' }).data;",
    'const [order] = useItems(paid).items;',
    'const total: number | undefined = order?.data.total;',
    "const quantity: number | undefined = useItems(order, 'items').items[0]?.data.quantity;",
    "const next: Promise<number | undefined> = useAction(order, 'pay').submit({ method: 'card' }).then((it) => it?.data.id);",
    "useAction(order, 'ship').submit();",
    '<ActionForm resource={order} name="pay" values={{ method: \'card\' }} onSuccess={(it) => it.data.total.toFixed()} />;',
    'order?.actions.map(({ name }) => <ActionForm resource={order} name={name} />);',
    '<ActionForms resource={order} />;',
    "useAction(useFollow(useResource().data, 'any', { a: 1 }).data, 'thing').submit({ b: 2 });",
  ];
  const wrong = [
    "useFollow(shop, 'ordres');",
    "useFollow(orders, 'list', { status: 'payed' });",
    'order?.data.totle;',
    "useItems(order, 'itmes');",
    "useAction(order, 'pey');",
    "useAction(order, 'pay').submit();",
    "useAction(order, 'pay').submit({ method: 'cash' });",
    '<ActionForm resource={order} name="pey" />;',
    '<ActionForm resource={order} name="pay" values={{ method: \'cash\' }} />;',
  ];
  const script = join(folder, 'script.tsx');
  writeFileSync(script, [...HEAD, ...right, ...wrong].join('\n'));
  const program = ts.createProgram([script], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.ReactJSX,
    types: [],
    paths: { 'nestjs-hypermedia/*': [resolve('libs/*/src/index.ts')] },
  });
  const lines = program
    .getSemanticDiagnostics(program.getSourceFile(script))
    .map(
      ({ file, start }) => file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line],
    );
  expect([...new Set(lines)]).toEqual(wrong);
});
