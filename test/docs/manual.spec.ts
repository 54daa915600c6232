import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/*
 * Code in the manual is cut from `docs/examples`. `npm run typecheck` compiles those files, and the
 * specs beside this one run them.
 */

const ROOT = join(__dirname, '../..');
const textOf = (path) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);

const examples = filesIn('docs/examples', /\.tsx?$/);

/** Blocks in any other language count as code, so that another spelling cannot escape the check. */
const NOT_CODE = ['', 'text', 'sh', 'http', 'json', 'jsonc', 'nginx', 'mermaid'];

const blocksIn = (markdown) =>
  [...markdown.matchAll(/^ *(`{3,}|~{3,}) *(\S*).*\n([^]*?)^ *\1/gm)]
    .filter(([, , language]) => !NOT_CODE.includes(language))
    .map(([, , , code]) => code);

const wholeLines = (code) => `\n${code.trim().replace(/^ +/gm, '')}\n`;

/** The paragraphs of a block that a source lacks. A blank line may stand for code that is left out. */
const missingFrom = (source, block) =>
  block.split(/\n\s*\n/).filter((it) => !wholeLines(source).includes(wholeLines(it)));

describe('the manual', () => {
  // Prisma's needs a generated client, so `npm run test:package` compiles and runs that one.
  const sources = [...examples, ...filesIn('docs/examples/prisma', /\.ts$/)].map(textOf);
  const blocks = ['README.md', ...filesIn('docs', /\.md$/)].flatMap((page) =>
    blocksIn(textOf(page)).map((code, index) => ({ page, number: index + 1, code })),
  );

  it.each(blocks)('takes block $number of $page from one file in docs/examples', ({ code }) => {
    const [notInClosestExample] = sources
      .map((source) => missingFrom(source, code))
      .sort((a, b) => a.length - b.length);
    expect(notInClosestExample).toEqual([]);
  });

  it('has a whole file in the README, imports and all', () => {
    expect(blocksIn(textOf('README.md'))).toContain(textOf('docs/examples/orders.controller.ts'));
  });

  it('links only to files and headings that are there', () => {
    const slug = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-');
    const pages = ['README.md', 'SECURITY.md', 'CONTRIBUTING.md', ...filesIn('docs', /\.md$/)];
    const dead = pages.flatMap((page) =>
      [
        ...textOf(page)
          .replace(/```[^]*?```/g, '')
          .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g),
      ].flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        const headings = () =>
          textOf(target)
            .match(/(?<=^#+ ).*/gm)
            .map(slug);
        return existsSync(join(ROOT, target)) && (!anchor || headings().includes(anchor))
          ? []
          : `${page}: ${link}`;
      }),
    );
    expect(dead).toEqual([]);
  });

  it('has its examples compiled strictly', () => {
    expect(JSON.parse(textOf('tsconfig.json')).include).toContain('docs/examples');
    expect(JSON.parse(textOf('tsconfig.base.json')).compilerOptions.strict).toBe(true);
  });

  it('has a test for each example', () => {
    const specs = [...filesIn('test/docs', /\.spec\.ts$/), ...filesIn('test/react', /\.spec\.tsx$/)]
      .map(textOf)
      .join('');
    const untested = examples.filter(
      (it) => !specs.includes(`'../../${it.replace(/tsx?$/, 'js')}'`),
    );
    expect(untested).toEqual([]);
  });
});

describe('the check of the manual', () => {
  it('finds code under any name and in any fence', () => {
    const page = '```sh\na\n```\n\n```js\nb\n```\n\n- Item\n\n  ~~~typescript title\n  c\n  ~~~\n';
    expect(blocksIn(page)).toEqual(['b\n', '  c\n']);
  });

  it('allows other indentation and gaps, but no changed or partial line', () => {
    const source = 'if (a) {\n  b();\n  c();\n  d(); // e\n}\n';
    expect(missingFrom(source, 'b();\nc();\n\n}\n')).toEqual([]);
    expect(missingFrom(source, 'b(1);\n\nc();\n\nd();')).toEqual(['b(1);', 'd();']);
  });
});
