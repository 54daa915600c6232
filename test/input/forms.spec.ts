import {
  Body,
  Controller,
  DefaultValuePipe,
  Get,
  Injectable,
  ParseEnumPipe,
  ParseIntPipe,
  Patch,
  Post,
  Put,
  Query,
} from '@nestjs/common';
import { OmitType, PartialType } from '@nestjs/mapped-types';
import { Exclude, Expose, Type } from 'class-transformer';
import {
  ArrayMaxSize,
  IsBoolean,
  IsDateString,
  IsEmail,
  IsEnum,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsPositive,
  IsString,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { Field, Resource, Transition } from 'nestjs-hypermedia';
import { z } from 'zod';
import { itOnNest12 } from '../support/nest-version.js';
import { FORMATS } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

enum Size {
  Small = 's',
  Large = 'l',
}

class Address {
  @IsString() city: string;
  @IsOptional() @IsString() zip?: string;
}

class Part {
  @IsInt() count: number;
}

class Named {
  @Field({ title: 'Full name' }) @Length(2, 40) name: string;
}

class Profile extends Named {
  @IsInt() @Min(0) @Max(150) age: number;
  @IsOptional() @IsNumber() @IsPositive() height?: number;
  @IsEmail() email: string;
  @Matches(/^[A-Z]{3}$/) code: string;
  @IsEnum(Size) size: Size = Size.Small;
  @IsBoolean() active: boolean;
  @IsDateString() born: string;
  @IsIn(['a', 'b'], { each: true }) @ArrayMaxSize(2) tags: string[];
  @ValidateNested() @Type(() => Address) address: Address;
  @ValidateNested({ each: true }) @Type(() => Part) parts: Part[];
  @IsString() password: string;
}

const schema = z.object({
  name: z.string().min(2).max(40).meta({ title: 'Full name' }),
  age: z.number().int().min(0).max(150),
  height: z.number().positive().nullish(),
  email: z.email(),
  code: z.string().regex(/^[A-Z]{3}$/),
  size: z.enum(Size).default(Size.Small),
  active: z.boolean(),
  born: z.date(),
  tags: z.array(z.union([z.literal('a'), z.literal('b')])).max(2),
  address: z.object({ city: z.string(), zip: z.string().optional() }),
  parts: z.array(z.object({ count: z.number().int() })),
  password: z.string(),
});

class Changes extends PartialType(OmitType(Profile, ['parts'])) {}

class Odd {
  @Expose({ name: 'first_name' }) @IsString() firstName: string;
  @Exclude() @IsString() internal: string;
  @Matches(/\d/) loose: string;
  @Matches(/^abc$/i) flagged: string;
  @IsString() token: string = String(Math.random());
  @IsOptional() @ValidateNested() @Type(() => Odd) inner?: object;
  @Field({ type: 'textarea', placeholder: 'Say more' }) note: string;
}

let loads = 0;

@Injectable()
class Teams {
  async choices({ request }) {
    loads++;
    return [{ value: 1, title: `${request.headers.user}’s team` }, 2];
  }
}

class Move {
  @Field({ options: Teams }) @IsInt() team: number;
  @Field({ options: () => ['x'] }) desk: string;
}

@Resource()
class Person {}

const person = {
  id: 1,
  name: '',
  age: 0,
  active: false,
  size: 'l',
  tags: ['b'],
  height: null,
  address: { city: 'Oslo' },
  password: 'SECRET',
};

@Resource(Person)
@Controller('people')
class People {
  @Get() @Transition() list(
    @Query('q') q: string,
    @Query('page', new DefaultValuePipe(1), ParseIntPipe) page: number,
    @Query('size', new ParseEnumPipe(Size, { optional: true })) size: string,
    @Query('min', { schema: z.coerce.number().min(3).optional() }) min: number,
  ) {
    return [person, { ...person, id: 2, q, page, size, min }];
  }
  @Post('class') @Transition() byClass(@Body() body: Profile) {
    return body;
  }
  @Post('zod') @Transition() bySchema(@Body({ schema }) body) {
    return body;
  }
  @Post('odd') @Transition() odd(@Body() body: Odd) {
    return body;
  }
  @Get(':id') @Transition() show() {
    return person;
  }
  @Put(':id') @Transition() replace(@Body() body: Profile) {
    return { ...body, id: 1, password: undefined };
  }
  @Patch(':id') @Transition() change(@Body() body: Changes) {
    return body;
  }
  @Post(':id/move') @Transition() move(@Body() body: Move) {
    return body;
  }
}

const byName = (list) => Object.fromEntries(list.map(({ name, ...rest }) => [name, rest]));
const choices = (...values) => values.map((value) => ({ prompt: value.toUpperCase(), value }));

onPlatforms((platform) => {
  let server;
  beforeAll(
    async () => (server = await serve(platform, { controllers: [People], providers: [Teams] })),
  );
  const template = async (path, name) =>
    byName((await server.get(path, 'hal-forms')).json._templates[name].properties);
  const action = async (path, name) =>
    byName((await server.get(path, 'siren')).json.actions.find((it) => it.name === name).fields);

  const describesEveryRule = async (name) => {
    const required = true;
    expect(await template('/people', name)).toEqual({
      name: { prompt: 'Full name', type: 'text', required, minLength: 2, maxLength: 40 },
      age: { prompt: 'Age', type: 'number', required, min: 0, max: 150, step: 1 },
      height: { prompt: 'Height', type: 'number', min: 0 },
      email: { prompt: 'Email', type: 'email', required },
      code: { prompt: 'Code', type: 'text', required, regex: '^[A-Z]{3}$' },
      size: {
        prompt: 'Size',
        type: 'text',
        value: 's',
        options: { inline: choices('s', 'l'), selectedValues: ['s'], maxItems: 1 },
      },
      active: {
        prompt: 'Active',
        type: 'text',
        required,
        options: {
          inline: [
            { prompt: 'Yes', value: 'true' },
            { prompt: 'No', value: 'false' },
          ],
          minItems: 1,
          maxItems: 1,
        },
      },
      born: { prompt: 'Born', type: 'datetime-local', required },
      tags: {
        prompt: 'Tags',
        type: 'text',
        required,
        options: { inline: choices('a', 'b'), maxItems: 2 },
      },
      'address.city': { prompt: 'Address City', type: 'text', required },
      'address.zip': { prompt: 'Address Zip', type: 'text' },
      parts: {
        prompt: 'Parts',
        type: 'text',
        required,
        multiple: true,
        properties: [{ name: 'count', prompt: 'Count', type: 'number', required, step: 1 }],
      },
      password: { prompt: 'Password', type: 'password', required },
    });
  };
  it('describes every rule in by-class', () => describesEveryRule('by-class'));
  itOnNest12('describes every rule in by-schema', () => describesEveryRule('by-schema'));

  it('keeps rules and @Field through mapped types, and requires nothing of a partial one', async () => {
    const fields = await template('/people/1', 'change');
    expect(fields.name).toEqual({
      prompt: 'Full name',
      type: 'text',
      value: '',
      minLength: 2,
      maxLength: 40,
    });
    expect(Object.values(fields).filter((it) => it.required)).toEqual([]);
    expect([fields.parts, fields['address.city'].value]).toEqual([undefined, 'Oslo']);
  });

  it('prefills 0, false and the empty string, and never a password', async () => {
    const values = async (format) =>
      (await server.read(format, '/people/1')).actions.replace.values;
    expect(await values('han')).toEqual({
      name: '',
      age: 0,
      height: null,
      email: null,
      code: null,
      size: 'l',
      active: false,
      born: null,
      tags: ['b'],
      address: { city: 'Oslo', zip: null },
      parts: null,
      password: null,
    });
    expect(await values('hal-forms')).toMatchObject({
      name: '',
      age: '0',
      active: 'false',
      size: 'l',
      password: undefined,
    });
    expect(await values('siren')).toMatchObject({
      name: '',
      age: 0,
      active: 'false',
      password: undefined,
      size: [
        { value: 's', title: 'S' },
        { value: 'l', title: 'L', selected: true },
      ],
    });
  });

  it('never echoes a password', async () => {
    for (const accept of FORMATS) {
      const { text } = await server.call('/people/1', {
        method: 'PUT',
        accept,
        body: { name: 'Ann', password: 'SECRET' },
        headers: { authorization: 'SECRET' },
      });
      expect(text).not.toContain('SECRET');
    }
  });

  it('knows a password by many names', async () => {
    @Controller()
    class Open {
      @Post() @Transition() echo(@Body() body) {
        return Object.keys(body).length;
      }
    }
    const kept = { secretQuestion: 'Pet?', tokenType: 'Bearer', passwordExpired: true };
    const body = {
      password2: 'x',
      newpassword: 'x',
      pass: 'x',
      client_secret: 'x',
      a: { accessToken: 'x' },
      ...kept,
    };
    const open = await serve(platform, { controllers: [Open] });
    expect(
      (await open.call('/', { method: 'POST', accept: 'han', body })).json.action.params,
    ).toEqual({ a: {}, ...kept });
  });

  it('describes single query parameters by their type and pipes', async () => {
    expect(await action('/people', 'list')).toEqual({
      min: expect.objectContaining({ title: 'Min', type: 'number' }),
      q: { title: 'Q', type: 'text', value: '' },
      page: { title: 'Page', type: 'number', value: 1, step: 1 },
      size: {
        title: 'Size',
        type: 'radio',
        value: [
          { value: 's', title: 'S' },
          { value: 'l', title: 'L' },
        ],
      },
    });
  });

  itOnNest12('describes a single query parameter by its schema', async () => {
    const { min } = await action('/people', 'list');
    expect(min).toEqual({ title: 'Min', type: 'number', value: '', min: 3 });
  });

  it('states nothing that is not so', async () => {
    const fields = await template('/people', 'odd');
    expect(Object.keys(fields)).toEqual([
      'first_name',
      'loose',
      'flagged',
      'token',
      'inner',
      'note',
    ]);
    expect('a1b').toMatch(new RegExp(`^(?:${fields.loose.regex})$`));
    expect([fields.flagged.regex, fields.token.value, fields.token.required]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    expect(fields.note).toEqual({ prompt: 'Note', type: 'textarea', placeholder: 'Say more' });
  });

  it('names a form the same wherever it stands, and gives it a URL for a target', async () => {
    const { _embedded } = (await server.get('/people', 'hal-forms')).json;
    expect(
      _embedded.item.map((it) =>
        Object.entries(it._templates).map(
          ([name, { target }]) => `${name} ${target.slice(server.url.length)}`,
        ),
      ),
    ).toEqual(
      [1, 2].map((id) => [
        `replace /people/${id}`,
        `change /people/${id}`,
        `move /people/${id}/move`,
      ]),
    );
  });

  it('loads choices once for each response, for its caller', async () => {
    loads = 0;
    const offered = async (user) =>
      (await server.get('/people', 'hal-forms', { user })).json._embedded.item.map((it) =>
        it._templates.move.properties.map((field) => field.options.inline),
      );
    const [ann, bob] = await Promise.all([offered('Ann'), offered('Bob')]);
    expect(ann[1]).toEqual([
      [
        { prompt: 'Ann’s team', value: '1' },
        { prompt: '2', value: '2' },
      ],
      choices('x'),
    ]);
    expect([bob[0][0][0].prompt, loads]).toEqual(['Bob’s team', 2]);
  });

  it('stops the boot if the provider of choices is missing', async () => {
    expect(await bootError(platform, { controllers: [People] })).toMatch(
      /People\.move: .*'team'.*Teams.*Fix: add Teams/s,
    );
  });
});
