import {
  Body,
  Controller,
  Get,
  ParseArrayPipe,
  Patch,
  Put,
  Query,
  ValidationPipe,
} from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import {
  IsBoolean,
  IsDate,
  IsEmail,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import { Embed, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { onPlatforms, serve } from '../support/server.js';

const FORM = 'application/x-www-form-urlencoded';

@Resource()
class Tag {}

@Resource()
class Account {
  @Transform(({ value }) => value && `****${value.slice(-4)}`, { toPlainOnly: true }) iban;
  @Embed(() => [Tag]) tags;
  @LinkTo(() => Tag) owner;
}

class Address {
  @IsString() city: string;
  @IsOptional() @IsString() zip?: string;
}

class Pet {
  @IsString() kind: string;
}

class Dog extends Pet {
  @IsInt() tricks: number;
}

/** A DTO of one property. */
function dto(key, type, ...decorators) {
  class Dto {}
  Reflect.defineMetadata('design:type', type, Dto.prototype, key);
  for (const it of decorators) it(Dto.prototype, key);
  return Dto;
}

const by = (change) => Transform(({ value }) => change(value));
const nested = [IsOptional(), ValidateNested(), Type(() => Address)];
const discriminator = { property: 'kind', subTypes: [{ name: 'dog', value: Dog }] };

class WithDefault {
  @IsOptional() @IsString() role?: string = 'user';
}

/** The DTO, what is stored, and what an untouched form gives the handler if that differs. */
const HABITS = {
  'Boolean(value)': [dto('on', Boolean, by(Boolean), IsBoolean()), { on: false }],
  'a comparison with text': [
    dto(
      'on',
      Boolean,
      by((it) => it === 'true'),
      IsBoolean(),
    ),
    { on: true },
  ],
  'a fallback': [
    dto(
      'n',
      Number,
      by((it) => it ?? 0),
      IsInt(),
    ),
    { n: 5 },
  ],
  'a list split at commas': [
    dto(
      'words',
      Array,
      by((it) => it.split(',')),
      IsString({ each: true }),
    ),
    { words: ['a', 'b'] },
  ],
  'a transform that throws on null': [
    dto(
      'bio',
      String,
      by((it) => it.trim()),
      IsOptional(),
      IsString(),
    ),
    { bio: null },
    {},
  ],
  'new Date(value)': [
    dto(
      'at',
      Date,
      by((it) => new Date(it)),
      IsOptional(),
      IsDate(),
    ),
    { at: null },
    {},
  ],
  'a mask': [dto('iban', String, IsOptional(), IsString()), { iban: 'DE0012345678' }, {}],
  'a renamed property': [
    dto('firstName', String, Expose({ name: 'first_name' }), IsString()),
    { firstName: 'Ann' },
  ],
  'a decimal as text': [dto('price', Number, IsNumber()), { price: '12.50' }, { price: 12.5 }],
  'a large number': [dto('size', Number, IsNumber()), { size: 1e20 }],
  'ids of what is embedded': [
    dto('tagIds', Array, IsInt({ each: true })),
    { tags: [{ id: 1 }, { id: 2 }] },
    { tagIds: [1, 2] },
  ],
  'a loaded relation': [
    dto('owner', Number, IsInt()),
    { owner: { id: 7, name: 'Ann' } },
    { owner: 7 },
  ],
  'a null in a nested object': [
    dto('address', Address, ...nested),
    { address: { city: 'Oslo', zip: null } },
    undefined,
    // A PATCH has an optional object only if one of its members is given.
    { address: { city: 'Oslo' } },
  ],
  'a discriminator': [
    dto(
      'pet',
      Pet,
      ValidateNested(),
      Type(() => Pet, { discriminator, keepDiscriminatorProperty: true }),
    ),
    { pet: { kind: 'dog', tricks: 2 } },
  ],
};

let received;

onPlatforms((platform) => {
  async function start(type, stored) {
    @Resource(Account)
    @Controller('accounts')
    class Accounts {
      @Get() @Transition() list(
        @Query('ids', new ParseArrayPipe({ items: Number, optional: true })) ids,
      ) {
        received = ids;
        return [];
      }
      @Get(':id') @Transition() show() {
        return { id: 1, ...stored };
      }
      @Put(':id') @Transition() replace(@Body() body) {
        received = JSON.parse(JSON.stringify(body));
      }
      @Patch(':id') @Transition() change(@Body() body) {
        this.replace(body);
      }
      @Patch(':id/form') @Transition({ contentType: FORM }) byForm(@Body() body) {
        this.replace(body);
      }
      @Get('tags/:id') @Transition({ on: () => Tag }) tag() {}
    }
    for (const name of ['replace', 'change', 'byForm'])
      Reflect.defineMetadata('design:paramtypes', [type], Accounts.prototype, name);
    const setup = (app) =>
      app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true }));
    const server = await serve(platform, { controllers: [Accounts], setup });
    const submit = async (accept, action, values?) => {
      received = undefined;
      await (await new Client(`${server.url}/accounts/1`, { accept }).get()).submit(action, values);
      return received;
    };
    return { server, submit };
  }

  it.each(Object.entries(HABITS))(
    'an untouched form keeps the value under %s',
    async (_name, [type, stored, expected = stored, given]) => {
      const { submit } = await start(type, stored);
      for (const accept of ['han', 'siren', 'hal-forms'])
        for (const action of ['replace', 'change', 'by-form'])
          expect([accept, action, await submit(accept, action, given)]).toEqual([
            accept,
            action,
            expected,
          ]);
    },
  );

  it.each([null, ''])('an untouched PATCH does not give %j its default', async (role) => {
    const { submit } = await start(WithDefault, { role });
    expect([await submit('siren', 'change'), await submit('hal-forms', 'by-form')]).toEqual([
      { role },
      { role },
    ]);
  });

  it('a nested object that is null stays so, and one that is emptied becomes so', async () => {
    const type = dto('address', Address, ...nested);
    const [none, some] = [
      await start(type, { address: null }),
      await start(type, { address: { city: 'Oslo' } }),
    ];
    expect([
      await none.submit('siren', 'replace'),
      await none.submit('siren', 'replace', { 'address.city': 'Rome' }),
      await some.submit('siren', 'by-form', { 'address.city': '', 'address.zip': '' }),
    ]).toEqual([{ address: null }, { address: { city: 'Rome' } }, { address: null }]);
  });

  it('emptying a field hands no null to a transform that would throw', async () => {
    const type = dto(
      'email',
      String,
      by((it) => it.toLowerCase()),
      IsOptional(),
      IsEmail(),
    );
    const { submit } = await start(type, { email: 'a@example.com' });
    await expect(submit('siren', 'by-form', { email: '' })).rejects.toMatchObject({ status: 400 });
  });

  it.each(['[1,2]', '1,2', '1&ids=2'])('ParseArrayPipe takes ?ids=%s', async (ids) => {
    const { server } = await start(WithDefault, {});
    await server.read('siren', `/accounts?ids=${ids}`);
    expect(received).toEqual([1, 2]);
  });
});
