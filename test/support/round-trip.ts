import { runInThisContext } from 'node:vm';
import { Body, Controller, Get, Patch, Put, ValidationPipe } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { Exclude, Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsDateString,
  IsEmail,
  IsHexColor,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';
import { allFormats, Field, Resource, Transition } from 'nestjs-hypermedia';

/* An API whose edit form has every kind of field, and the values that it may start with or be given. */

export const ZONES = ['America/Los_Angeles', 'Asia/Kathmandu'];

/** Runs a suite's tests in a time zone. Jest's own `process.env` is a copy, which Node does not watch. */
export function inZone(zone) {
  const { env } = runInThisContext('process');
  const before = env.TZ;
  beforeAll(() => {
    env.TZ = zone;
    expect(new Date('2026-01-01T00:00').toJSON()).toBe(
      zone === ZONES[0] ? '2026-01-01T08:00:00.000Z' : '2025-12-31T18:15:00.000Z',
    );
  });
  afterAll(() => (before === undefined ? delete env.TZ : (env.TZ = before)));
}

class Place {
  @IsOptional() @IsString() city?: string;
  @IsOptional() @IsInt() floor?: number;
}

class Step {
  @IsInt() count: number;
}

class Whole {
  @IsString() title: string;
  @IsOptional() @IsString() note?: string;
  @IsOptional() @IsEmail() email?: string;
  @IsOptional() @IsHexColor() colour?: string;
  @IsOptional() @IsInt() count?: number;
  @IsOptional() @IsNumber() price?: number;
  @IsBoolean() done: boolean;
  @IsOptional() @IsBoolean() urgent?: boolean;
  @IsOptional() @IsIn(['low', 'high']) level?: string;
  @Field({ options: () => [1, 2] }) @IsInt() ownerId: number;
  @IsIn(['a', 'b', 'c'], { each: true }) tags: string[];
  @IsOptional() @IsString({ each: true }) words?: string[];
  @IsOptional() @Type(() => Date) @IsDate() at?: Date;
  @Field({ type: 'date' }) @IsOptional() @Type(() => Date) @IsDate() day?: Date;
  @IsOptional() @IsDateString() due?: string;
  @IsOptional() @ValidateNested() @Type(() => Place) place?: Place;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Step) steps?: Step[];
  @Allow() extra?: unknown;
  @IsOptional() @IsString() hidden?: string;
  @IsOptional() @IsString() password?: string;
}

class Part extends PartialType(Whole) {}

/** The one task that there is. */
export const store = { task: undefined };

/** The paths of the API: each method, with a form that advertises each encoding. */
export const PATHS = ['put-json', 'patch-json', 'put-form', 'patch-form'];

function controllerFor(path) {
  const contentType = path.endsWith('form') ? 'application/x-www-form-urlencoded' : undefined;
  const isPut = path.startsWith('put');
  const plain = (it) => structuredClone({ ...it });
  const given = (it) => Object.entries(it).filter(([, value]) => value !== undefined);

  @Resource({ name: 'Task' })
  class Task {
    @Exclude() hidden;
    @Exclude() password;
  }

  @Resource(Task)
  @Controller(path)
  class Tasks {
    @Get(':id') @Transition() show() {
      return store.task;
    }
    @((isPut ? Put : Patch)(':id')) @Transition({ contentType }) edit(@Body() body) {
      const { id, hidden, password, place } = store.task;
      const changes = Object.fromEntries(given(plain(body)));
      if (changes.place)
        changes.place = { ...(!isPut && place), ...Object.fromEntries(given(changes.place)) };
      store.task = { ...(isPut ? { id, hidden, password } : store.task), ...changes };
      return store.task;
    }
  }
  Reflect.defineMetadata('design:paramtypes', [isPut ? Whole : Part], Tasks.prototype, 'edit');
  return Tasks;
}

export const tasksApp = () => ({
  controllers: PATHS.map(controllerFor),
  options: { formats: allFormats() },
  setup: (app) =>
    app.useGlobalPipes(
      new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
    ),
});

const one = (...values) => fc.constantFrom(...values);
const text = fc.oneof(
  one(
    '',
    ' padded ',
    'two\nlines',
    'dos\r\nlines\r\n',
    '\nled',
    '007',
    'true',
    'null',
    '["a"]',
    '<é>&"😀',
  ),
  fc.string(),
);
const moment = fc.date({
  min: new Date('1900-01-01'),
  max: new Date('2100-01-01'),
  noInvalidDate: true,
});
const optional = (it) => fc.oneof({ arbitrary: it, weight: 3 }, one(null, undefined));

/** Tasks as an app may have them stored. */
export const tasks = fc
  .record({
    id: one(1),
    title: text,
    note: optional(text),
    email: optional(one('a@example.com', 'zoë@exämple.com')),
    colour: optional(one('#aabbcc', '#ABC')),
    count: optional(fc.oneof(one(0, 1000), fc.maxSafeInteger())),
    price: optional(one(0, 1.234, -0.5, 1e-7, 1e21, 0.1 + 0.2)),
    done: fc.boolean(),
    urgent: optional(fc.boolean()),
    level: optional(one('low', 'high')),
    ownerId: one(1, 2, 9),
    tags: fc.subarray(['a', 'b', 'c']),
    words: optional(fc.array(text, { maxLength: 2 })),
    at: optional(
      fc.oneof(moment, one(new Date('2026-07-01T10:20Z'), new Date('2026-03-08T02:30Z'))),
    ),
    day: optional(fc.oneof(moment, one(new Date('2026-07-01')))),
    due: optional(
      one(
        '2026-12-20',
        '2026-12-20T10:00',
        '2026-12-20T10:00:00',
        '2026-12-20T10:00:00Z',
        '2026-12-20T10:00:00.000Z',
        '2026-12-20T10:00:30.123456Z',
        '2026-12-20T10:00:00+02:00',
        '2026-W51',
      ),
    ),
    place: fc.oneof(
      one(undefined),
      fc.record({ city: text, floor: fc.oneof(fc.nat(9), one(null)) }),
    ),
    steps: optional(fc.array(fc.record({ count: fc.nat(9) }), { maxLength: 2 })),
    extra: optional(one(5, '5', true, { a: [1] })),
    hidden: one('kept'),
    password: one('kept'),
  })
  .map((it) => Object.fromEntries(Object.entries(it).filter(([, value]) => value !== undefined)));

/** Changes to one field: its name, what the caller enters, and what is then stored if that differs. */
export const changes = one(
  ['title', 'New é'],
  ['note', 'New'],
  ['note', ''],
  ['email', null],
  ['count', 7],
  ['count', null],
  ['price', 2.5],
  ['done', true],
  ['done', false],
  ['urgent', false],
  ['level', 'high'],
  ['level', null],
  ['ownerId', 2],
  ['tags', []],
  ['tags', ['b']],
  ['tags', ['a', 'c']],
  ['words', ['x', 'y']],
  ['at', '2027-01-02T03:04', new Date('2027-01-02T03:04Z')],
  ['at', null],
  ['day', '2027-01-02', new Date('2027-01-02')],
  ['place.city', 'Oslo'],
  ['steps', [{ count: 11 }]],
);

/** A task after a change. */
export function changed(task, [name, entered, stored = entered]) {
  if (name === 'place.city') return { ...task, place: { ...task.place, city: stored } };
  return { ...task, [name]: stored };
}

/** Whether a change leaves the field as blank as it was, which a form cannot tell from no change. */
export function isBlankAgain(task, [name, entered]) {
  return (entered ?? '') === '' && (task[name] ?? '') === '';
}

/** A task as JSON, which is the same in every realm. */
export const comparable = (task) => JSON.parse(JSON.stringify(task));

/** What an older version of the app, or another program, has stored: values that the DTO refuses. */
export const unfit = fc.record(
  {
    note: one({ text: 'a' }, true),
    email: one('', 'nobody'),
    colour: one('red'),
    count: one(1.5, 'many', [1]),
    urgent: one('maybe', 2),
    level: one('medium', ''),
    words: one([{ id: 1 }], ['a', null]),
    at: one('soon'),
    due: one('tomorrow', 7),
    steps: one([{ count: 'x' }], [{ count: 1 }, {}], ['a']),
  },
  { requiredKeys: [] },
);
