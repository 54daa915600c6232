import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  BadRequestException,
  Body,
  Controller,
  Get,
  Patch,
  Post,
  Put,
  Query,
  UploadedFile,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { ApiBody, ApiProperty, ApiPropertyOptional, PartialType } from '@nestjs/swagger';
import { before as swaggerPlugin } from '@nestjs/swagger/plugin';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { plainToInstance, Transform, Type } from 'class-transformer';
import { IsEmpty, IsInt, IsOptional, IsString, MinLength, ValidateNested } from 'class-validator';
import { allFormats, Field, Resource, Transition } from 'nestjs-hypermedia';
import ts from 'typescript';
import * as v from 'valibot';
import { z } from 'zod/v3';
import { itOnNest12 } from '../support/nest-version.js';
import { TYPES } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

@Resource()
class Article {}

/** As Nest's manual writes one. */
class SchemaPipe {
  constructor(private schema) {}
  transform(value) {
    const { value: parsed, issues } = this.schema['~standard'].validate(value);
    if (issues) throw new BadRequestException(issues);
    return parsed;
  }
}

class Author {
  @ApiProperty() name: string;
}

class Documented {
  @ApiProperty({ minLength: 2 }) title: string;
  @ApiPropertyOptional({ type: 'integer', minimum: 1 }) pages?: number;
  @ApiProperty({ enum: ['draft', 'live'] }) stage: string;
  @ApiProperty({ type: [String] }) tags: string[];
  @ApiProperty({ type: () => Author }) author: Author;
  @ApiProperty({ readOnly: true }) id: number;
}

/** The same class, with no decorators, as the CLI plugin compiles it. */
function compiledByPlugin() {
  const folder = mkdtempSync(join(tmpdir(), 'plugin-'));
  const file = join(folder, 'article.dto.ts');
  writeFileSync(
    file,
    `export class Named { title: string; }
     export class Draft extends Named { pages?: number; stage: 'draft' | 'live'; tags: string[]; author: { name: string }; }`,
  );
  const options = {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es5.d.ts'],
    types: [],
  };
  const program = ts.createProgram([file], options);
  const exports = {};
  const run = (_name, code) => new Function('exports', 'require', code)(exports, () => ({}));
  program.emit(undefined, run, undefined, false, { before: [swaggerPlugin({}, program)] });
  rmSync(folder, { recursive: true });
  return exports.Draft;
}

const zod3 = z.object({
  title: z.string().trim().min(2).refine(Boolean),
  pages: z.number().int().min(1).optional(),
  stage: z.enum(['draft', 'live']),
  tags: z.array(z.string()),
  author: z.object({ name: z.string() }),
});
const valibot = v.object({
  title: v.pipe(v.string(), v.trim(), v.minLength(2), v.check(Boolean)),
  pages: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1))),
  stage: v.picklist(['draft', 'live']),
  tags: v.array(v.string()),
  author: v.object({ name: v.string() }),
});

const FIELDS = [
  { name: 'title', type: 'text', required: true, minLength: 2 },
  { name: 'pages', type: 'number', min: 1, step: 1 },
  { name: 'stage', required: true, options: { inline: [{ value: 'draft' }, { value: 'live' }] } },
  { name: 'tags', required: true, multiple: true },
  { name: 'author.name', type: 'text', required: true },
];
const SENT = 'title=Tea&pages=2&stage=live&tags=a&author.name=Ann';
const VALUES = { title: 'Tea', pages: 2, stage: 'live', tags: ['a'], author: { name: 'Ann' } };

let received;

onPlatforms((platform) => {
  /** Serves `POST /articles`, whose one parameter has this type and these decorators. */
  async function creating(type, parameter = Body(), ...onMethod) {
    @Resource(Article)
    @Controller('articles')
    class Articles {
      @Get() @Transition() list() {
        return [];
      }
      @Post() @Transition() create(body) {
        received = body;
      }
    }
    const { prototype } = Articles;
    parameter(prototype, 'create', 0);
    for (const it of onMethod)
      it(prototype, 'create', Object.getOwnPropertyDescriptor(prototype, 'create'));
    Reflect.defineMetadata('design:paramtypes', [type], prototype, 'create');
    const server = await serve(platform, { controllers: [Articles] });
    const { properties } = (await server.get('/articles', 'hal-forms')).json._templates.create;
    const post = async (body, accept = 'hal') => {
      const { status, text } = await server.call('/articles', {
        method: 'POST',
        accept,
        body,
        headers: FORM,
      });
      return status === 201 ? received : text;
    };
    return { fields: properties, post, warnings: server.logs.warn };
  }

  describe('a form comes from', () => {
    const works = async (...declaration) => {
      const { fields, post, warnings } = await creating(...declaration);
      expect(fields).toMatchObject(FIELDS);
      expect([fields[1].required, await post(SENT), warnings]).toEqual([undefined, VALUES, []]);
    };

    it.each([
      ['@ApiProperty', Documented],
      ['@ApiBody', Object, Body(), ApiBody({ type: Documented })],
      ['expectedType', Object, Body(new ValidationPipe({ expectedType: Documented }))],
      ['zod 3 on the parameter’s pipe', Object, Body(new SchemaPipe(zod3))],
      ['zod 3 on the method’s pipe', Object, Body(), UsePipes(new SchemaPipe(zod3))],
      [
        'zod 3 on a class, as nestjs-zod has it',
        class {
          static schema = zod3;
        },
      ],
      ['valibot', Object, Body(new SchemaPipe(valibot))],
      [
        'valibot’s Standard JSON Schema',
        Object,
        Body(new SchemaPipe(toStandardJsonSchema(valibot))),
      ],
    ])('%s', (...row) => works(...row.slice(1)));

    itOnNest12('valibot as Nest’s own schema', () => works(Object, Body({ schema: valibot })));

    it('the Swagger CLI plugin', async () => {
      const { fields, post } = await creating(compiledByPlugin());
      expect(fields.map((it) => [it.name, it.type, it.required])).toEqual([
        ['title', 'text', true],
        ['pages', 'number', undefined],
        ['stage', 'text', true],
        ['tags', 'text', true],
        ['author.name', 'text', true],
      ]);
      expect(await post(SENT)).toEqual(VALUES);
    });

    it('Swagger’s PartialType', async () => {
      const { fields } = await creating(class extends PartialType(Documented) {});
      expect(fields.map((it) => it.required ?? it.name)).toEqual(FIELDS.map((it) => it.name));
    });
  });

  it('leaves a plain caller’s text alone where a field is only documented', async () => {
    const { post } = await creating(Documented);
    expect(await post('pages=2&title=', '*/*')).toEqual({ pages: '2', title: '' });
    expect(await post('pages=two')).toContain('pages must be an integer');
  });

  it('offers no field that a whitelist would strip', async () => {
    class Mixed extends Documented {
      @IsString() text: string;
    }
    const { fields } = await creating(Mixed, Body(new ValidationPipe({ whitelist: true })));
    expect(fields.map((it) => it.name)).toEqual(['text']);
  });

  it.each([
    [
      { groups: ['create'] },
      { name: [true, 3], code: [true, undefined], note: [undefined, undefined] },
    ],
    [{ groups: ['update'] }, { name: [undefined, undefined], note: [undefined, undefined] }],
    [
      { groups: ['create'], whitelist: true },
      { name: [true, 3], code: [true, undefined] },
    ],
    [
      { groups: ['create'], always: true },
      { name: [true, 3], code: [true, undefined], note: [true, undefined] },
    ],
    [
      { groups: ['create'], skipMissingProperties: true, whitelist: true },
      { name: [undefined, 3], code: [undefined, undefined] },
    ],
  ])('requires what a pipe with %j does', async (options, expected) => {
    class Grouped {
      @IsOptional({ groups: ['update'] })
      @IsString({ always: true })
      @MinLength(3, { groups: ['create'] })
      name: string;
      @IsEmpty({ groups: ['update'] }) @IsString({ groups: ['create'] }) code: string;
      @IsString() note: string;
    }
    const { fields } = await creating(Grouped, Body(), UsePipes(new ValidationPipe(options)));
    expect(Object.fromEntries(fields.map((it) => [it.name, [it.required, it.minLength]]))).toEqual(
      expected,
    );
  });

  describe('where the fields cannot be known', () => {
    class Bare {
      title: string;
    }

    it.each([
      ['an interface', Object, Body(), /Articles\.create takes a body .* Fix: /],
      ['a class without decorators', Bare, Body(), /Articles\.create takes a body .* Fix: /],
      [
        'a file from unknown middleware',
        Object,
        UploadedFile(),
        /Articles\.create takes a file .* Fix: /,
      ],
    ])('the boot warns of %s', async (_name, type, parameter, warning) => {
      expect((await creating(type, parameter)).warnings).toEqual([expect.stringMatching(warning)]);
    });

    it.each([
      [undefined, /fields cannot be known/],
      [true, /It booted/],
    ])('`strict` with anyBody: %s', async (anyBody, outcome) => {
      @Resource(Article)
      @Controller('articles')
      class Hooks {
        @Post() @Transition({ anyBody }) hook(@Body() body) {
          received = body;
        }
      }
      expect(
        await bootError(platform, { controllers: [Hooks], options: { strict: true } }),
      ).toMatch(outcome);
    });
  });

  describe('in an app with DTOs of its own habits', () => {
    class Ref {
      @IsInt() id: number;
    }
    class Filter {
      @IsOptional() @IsString() name?: string;
      @IsOptional() @IsInt() year?: number;
    }
    class Search {
      @IsOptional()
      @Transform(({ value }) => plainToInstance(Filter, JSON.parse(value)))
      @ValidateNested()
      @Type(() => Filter)
      filter?: Filter;
      @IsOptional()
      @Transform(({ value }) => JSON.parse(value))
      @IsInt({ each: true })
      ids?: number[];
    }
    class Role {
      @IsOptional() @Type(() => Ref) role?: Ref | null;
      @IsOptional() @IsString() text?: string;
    }
    class Text {
      @MinLength(1) title: string;
      @IsString() text: string;
    }

    @Resource(Article)
    @Controller('articles')
    class Articles {
      @Get() @Transition() list(@Query() query: Search) {
        received = query;
        return [];
      }
      @Get(':id') @Transition() show() {
        return { id: 1, title: 'T', text: 'X', role: { id: 2 } };
      }
      @Patch(':id') @Transition() assign(@Body() body: Role) {
        received = body;
      }
      @Put(':id') @Transition() replace(@Body('article') body: Text) {
        received = body;
      }
      @Put(':id/editor') @Transition() editor(@Body('editor') body: Author) {
        received = body;
      }
    }

    let server;
    beforeAll(async () => {
      server = await serve(platform, {
        controllers: [Articles],
        options: { formats: allFormats() },
        setup: (app) =>
          app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true })),
      });
    });
    const valuesOf = async (name) =>
      (await server.read('hal-forms', '/articles/1')).actions[name].values;
    const send = async (method, body, type = 'application/json') => {
      received = undefined;
      const headers = { 'content-type': type };
      const response = await server.call('/articles/1', {
        method,
        accept: 'hal-forms',
        body,
        headers,
      });
      return received ?? response.json;
    };

    it('@Type alone gives the nested fields', async () => {
      const values = await valuesOf('assign');
      expect([
        values,
        await send('PATCH', values),
        await send('PATCH', { role: '{"id":3}' }),
      ]).toEqual([
        { 'role.id': '2', text: 'X' },
        { role: { id: 2 }, text: 'X' },
        { role: { id: 3 } },
      ]);
    });

    it('@Body(key) is prefilled with the resource, and takes it back', async () => {
      const values = await valuesOf('replace');
      expect([values, await send('PUT', values)]).toEqual([
        { 'article.title': 'T', 'article.text': 'X' },
        { title: 'T', text: 'X' },
      ]);
    });

    it('@Body(key) takes a bare JSON:API resource, and names its field in an error', async () => {
      const attributes = { title: 'A', text: 'B' };
      const document = { data: { type: 'article', id: '1', attributes } };
      expect(await send('PUT', document, TYPES['json-api'])).toEqual(attributes);
      expect(await send('PUT', { article: { title: '', text: '' } })).toMatchObject({
        errors: [{ field: 'article.title' }],
      });
    });

    it.each([
      ['hal', 'filter.name=x&filter.year=2026&ids=1&ids=2'],
      ['hal', `filter=${encodeURIComponent('{"name":"x","year":2026}')}&ids=[1,2]`],
      ['json-api', `filter=${encodeURIComponent('{"name":"x","year":2026}')}&ids=[1,2]`],
    ])('a query key that holds JSON works in %s as ?%s', async (format, query) => {
      await server.read(format, `/articles?${query}`);
      expect(received).toEqual({ filter: { name: 'x', year: 2026 }, ids: [1, 2] });
    });

    it('and with its search form left blank', async () => {
      await server.read('siren', '/articles?filter.name=&filter.year=&ids=');
      expect(received).toEqual({});
    });
  });
});

onPlatforms((platform) => {
  it('reads text as its @Field’s type says, where the compiler tells none', async () => {
    class Change {
      @Field({ type: 'number' }) rank: number | null | string[];
      @Field({ type: 'checkbox' }) isDone: boolean | null | string[];
    }
    class Undecorated {}
    @Resource()
    class Task {}
    @Resource(Task)
    @Controller('tasks')
    class Tasks {
      @Post() @Transition() create(@Body() change: Change) {
        return change;
      }
      @Put() @Transition() replace(@Body() all: Undecorated) {
        return all;
      }
    }
    const { call, logs } = await serve(platform, { controllers: [Tasks] });
    const body = 'rank=2&isDone=true';
    const { json } = await call('/tasks', { method: 'POST', accept: 'han', headers: FORM, body });
    expect([json.resource.value, logs.warn]).toEqual([
      { rank: 2, isDone: true },
      [expect.stringContaining('Fix: give Undecorated class-validator rules')],
    ]);
  });
});
