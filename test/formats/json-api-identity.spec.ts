import { Body, Controller, createParamDecorator, Get, Param, Patch, Post } from '@nestjs/common';
import { JSONAPISource } from '@orbit/jsonapi';
import { MemorySource } from '@orbit/memory';
import { RecordSchema } from '@orbit/records';
import { IsOptional, IsString } from 'class-validator';
import { Embed, jsonApi, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { make, TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Phone {
  number;
}
@Resource()
class Note {}
@Resource()
class User {
  @Embed(() => Phone) phone;
  @Embed(() => [Phone]) others;
  @Embed(() => [Note]) notes;
}
const user = (id) => ({
  id,
  name: `User ${id}`,
  phone: { number: `${id}00` },
  others: [{ number: `${id}01` }, { number: `${id}02` }],
});
const Me = createParamDecorator((_, context) => context.switchToHttp().getRequest().user);
const Paging = createParamDecorator((_, context) => context.switchToHttp().getRequest().query);

@Resource(User)
@Controller('users')
class Users {
  @Get() @Transition() list(@Me() me) {
    return [1, 2].map((id) => ({ ...user(id), me, notes: [{ id: 1, text: `Of ${id}` }] }));
  }
  @Get('paged') @Transition({ rel: 'paged' }) paged(@Paging() query) {
    return [{ id: 1, ...query }];
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    return user(Number(id));
  }
}

let received;
class Change {
  @IsOptional() @IsString() label?: string;
  @IsOptional() @IsString() choiceCode?: string;
  @IsOptional() @IsString() rideId?: string;
  @IsOptional() @IsString() sponsorId?: string;
}

@Resource({ id: 'code' })
class Choice {}
@Resource()
class Step {}
@Resource({ id: 'code' })
class Option {
  @Embed(() => [Choice]) choices;
  @Embed(() => [Step]) steps;
}
const option = (code) => ({
  code,
  choices: [{ code: 's', label: code }],
  steps: [{ id: 1, code }],
});

@Resource(Option)
@Controller('options')
class Options {
  @Get() @Transition() list() {
    return ['size', 'tone'].map(option);
  }
  @Get(':code') @Transition() show(@Param('code') code) {
    return option(code);
  }
}
@Resource(Choice)
@Controller('options/:option/choices')
class Choices {
  @Get(':code') @Transition() show(@Param() { option, code }) {
    return { code, label: option };
  }
  @Patch(':code') @Transition() edit(@Param() { code }, @Body() body: Change) {
    received = { ...body };
    return { code };
  }
}
@Resource(Step)
@Controller('options/:option/steps')
class Steps {
  @Get(':id') @Transition() show() {
    return { id: 1 };
  }
}

@Resource()
class Lamp {}
@Resource()
class Vehicle {}
@Resource()
class Car extends Vehicle {}
class Bike extends Vehicle {
  @Embed(() => [Lamp]) lamps;
  @LinkTo(() => User, { rel: 'backer' }) sponsorId;
}
const vehicles = [
  make(Car, { id: 0, name: 'Car', seats: 4 }),
  make(Bike, { id: 1, name: 'Bike', gears: 3, lamps: [{ id: 7 }] }),
];

@Resource(Vehicle)
@Controller('vehicles')
class Vehicles {
  @Get() @Transition() list() {
    return vehicles;
  }
  @Post() @Transition() create(@Body() body: Change) {
    received = { ...body };
    return vehicles[1];
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    return vehicles[id];
  }
  @Patch(':id') @Transition() edit(@Param('id') id, @Body() body: Change) {
    received = { ...body };
    return vehicles[id];
  }
}

@Resource()
class Rider {
  @LinkTo(() => Vehicle, { rel: 'ride' }) rideId;
  @LinkTo(() => Choice, { rel: 'choice' }) choiceCode;
  @LinkTo(() => User) author;
  @LinkTo(() => User, { rel: 'coach' }) coachId;
  @LinkTo(() => [User]) fans;
}
@Resource(Rider)
@Controller('riders')
class Riders {
  @Get(':id') @Transition() show(@Param('id') id) {
    const rows = { author: user(1), coach: { id: 2, name: 'Coach' }, fans: [{ id: 3 }, { id: 1 }] };
    return { id, rideId: 1, coachId: 2, ...(id === 'loaded' && rows) };
  }
  @Get(':id/coach') @Transition({ returns: () => User }) coach() {
    return user(2);
  }
  @Patch(':id') @Transition() edit(@Param('id') id, @Body() body: Change) {
    received = { ...body };
    return { id };
  }
}

onPlatforms((platform) => {
  let server;
  beforeEach(async () => {
    server = await serve(platform, {
      controllers: [Users, Options, Choices, Steps, Vehicles, Riders],
      options: { formats: [jsonApi()] },
    });
  });
  const get = async (path) => (await server.get(path, 'json-api')).json;
  const write = async (method, path, data) => {
    const headers = { 'content-type': TYPES['json-api'] };
    return (await server.call(path, { method, accept: 'json-api', headers, body: { data } }))
      .status;
  };
  const keys = (resources) => resources.map(({ type, id }) => `${type} ${id}`);

  describe('ids', () => {
    it('leave each user their own phone in Orbit’s store', async () => {
      const string = { type: 'string' };
      const schema = new RecordSchema({
        models: {
          user: {
            attributes: { name: string },
            relationships: {
              phone: { kind: 'hasOne', type: 'phone' },
              others: { kind: 'hasMany', type: 'phone' },
            },
          },
          phone: { attributes: { number: string } },
        },
      });
      const remote = new JSONAPISource({ schema, host: server.url });
      const memory = new MemorySource({ schema });
      remote.on('transform', (it) => memory.sync(it));
      const users = ['1', '2'].map((id) => ({ type: 'user', id }));
      for (const it of users) await remote.query((q) => q.findRecord(it));
      const numbers = users.map((it) =>
        [
          memory.cache.getRelatedRecordSync(it, 'phone'),
          ...memory.cache.getRelatedRecordsSync(it, 'others'),
        ].map((phone) => memory.cache.getRecordSync(phone).attributes.number),
      );
      expect(numbers).toEqual([
        ['100', '101', '102'],
        ['200', '201', '202'],
      ]);
    });

    it('hold the parent where a code is unique only within that, in each document alike', async () => {
      const choices = (await get('/options')).included.filter((it) => it.type === 'choice');
      expect(choices.map((it) => [it.id, it.attributes])).toEqual([
        ['size::s', { code: 's', label: 'size' }],
        ['tone::s', { code: 's', label: 'tone' }],
      ]);
      expect((await get('/options/tone/choices/s')).data.id).toBe('tone::s');
    });

    it('can be written back, with the parent or without', async () => {
      const patch = (id) => write('PATCH', '/options/tone/choices/s', { type: 'choice', id });
      expect([await patch('tone::s'), await patch('s'), await patch('size::s')]).toEqual([
        200, 200, 409,
      ]);
      const relationships = { choice: { data: { type: 'choice', id: 'tone::s' } } };
      await write('PATCH', '/riders/1', { type: 'rider', id: '1', relationships });
      expect(received).toEqual({ choiceCode: 's' });
    });

    it('lose no child whose primary key turns out to repeat, and the log names the fix', async () => {
      expect([keys((await get('/options/size')).included), server.logs.warn]).toEqual([
        ['choice size::s', 'step 1'],
        [],
      ]);
      expect(keys((await get('/options')).included)).toEqual(
        expect.arrayContaining(['step size::1', 'step tone::1']),
      );
      const notes = (await get('/users')).included.filter((it) => it.type === 'note');
      expect(notes.map((it) => it.attributes.text)).toEqual(['Of 1', 'Of 2']);
      expect(server.logs.warn).toEqual([
        expect.stringMatching(/Two of Step .* composite id/),
        expect.stringMatching(/Two of Note .* composite id/),
      ]);
    });
  });

  describe('a subclass', () => {
    it('has the type that a link to it has, and says what it is in meta', async () => {
      const { data } = await get('/vehicles');
      expect(data.map((it) => [it.type, it.meta.subtype])).toEqual([
        ['vehicle', 'car'],
        ['vehicle', 'bike'],
      ]);
      expect((await get('/riders/1')).data.relationships.ride.data).toEqual({
        type: 'vehicle',
        id: '1',
      });
    });

    it.each(['vehicle', 'bike', 'bikes'])('is written as %s, before any was read', async (type) => {
      const backer = { data: { type: 'user', id: '2' } };
      expect(
        await write('PATCH', '/vehicles/1', { type, id: '1', relationships: { backer } }),
      ).toBe(200);
      expect(received).toEqual({ sponsorId: '2' });
      expect(await write('POST', '/vehicles', { type })).toBe(201);
      const ride = { data: { type, id: '1' } };
      await write('PATCH', '/riders/1', { type: 'rider', id: '1', relationships: { ride } });
      expect(received).toEqual({ rideId: '1' });
    });

    it('is not any other resource', async () => {
      expect(await write('PATCH', '/vehicles/1', { type: 'lamp', id: '1' })).toBe(409);
    });

    it('has its own relations included, before any was read', async () => {
      expect(keys((await get('/vehicles?include=lamps')).included)).toEqual(['lamp 7']);
    });

    it.each([
      ['fields[vehicle]=name', [{ name: 'Car' }, { name: 'Bike' }]],
      ['fields[vehicles]=name&fields[bike]=gears', [{ name: 'Car' }, { gears: 3 }]],
    ])('obeys %s', async (query, attributes) => {
      expect((await get(`/vehicles?${query}`)).data.map((it) => it.attributes)).toEqual(attributes);
    });
  });

  describe('a relationship', () => {
    it('has a `related` link only where that does not change with its target', async () => {
      const { ride, coach } = (await get('/riders/1')).data.relationships;
      expect([ride.links, ride.meta.href, coach.links, coach.data]).toEqual([
        undefined,
        `${server.url}/vehicles/1`,
        { related: `${server.url}/riders/1/coach` },
        { type: 'user', id: '2' },
      ]);
    });

    it('has its loaded rows included, and no attribute of its name', async () => {
      const { data, included } = await get('/riders/loaded');
      expect([data.attributes, keys(data.relationships.fans.data)]).toEqual([
        {},
        ['user 3', 'user 1'],
      ]);
      expect(included.map((it) => [it.id, it.attributes.name, it.links.self])).toEqual([
        ['1', 'User 1', `${server.url}/users/1`],
        ['2', 'Coach', `${server.url}/users/2`],
        ['3', undefined, `${server.url}/users/3`],
      ]);
    });
  });

  it.each([
    ['/vehicles?foo=1', 400],
    ['/vehicles?filter[name]=Car', 400],
    ['/vehicles?_=1', 400],
    ['/users?foo=1', 400],
    ['/vehicles?api_key=1', 200],
    ['/users/paged?search=x', 200],
  ])('answers %s, which declares no query, with a %d', async (path, status) => {
    expect((await server.get(path, 'json-api')).status).toBe(status);
  });
});
