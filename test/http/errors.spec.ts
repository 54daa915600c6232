import {
  BadRequestException,
  Body,
  Catch,
  Controller,
  ForbiddenException,
  Get,
  HttpException,
  InternalServerErrorException,
  NotFoundException,
  Param,
  ParseIntPipe,
  Post,
  UnauthorizedException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsInt, IsString, MinLength, ValidateNested } from 'class-validator';
import { hal, renderError, Resource, Transition } from 'nestjs-hypermedia';
import { z } from 'zod';
import { itOnNest12, schemaPipes } from '../support/nest-version.js';
import { FORMATS, make, TYPES } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

@Resource()
class Account {
  @Exclude() pin;
}

class Address {
  @IsString() city: string;
  @IsString({ message: 'Where to?' }) street: string;
}

class Signup {
  @Expose({ name: 'full_name' }) @IsString() name: string;
  @MinLength(20) password: string;
  @IsInt({ each: true }) numbers: number[];
  @ValidateNested() @Type(() => Address) address: Address;
  @ValidateNested({ each: true }) @Type(() => Address) others: Address[];
}

const SIGNUP = {
  password: 'SECRET',
  numbers: ['x'],
  address: {},
  others: [{ street: '' }],
  extra: 1,
};
const closed = { canActivate: () => Promise.reject(new UnauthorizedException('Sign in first')) };

let thrown;

@Resource(Account)
@Controller('accounts')
class Accounts {
  @Get('guarded') @UseGuards(closed) @Transition() guarded() {}
  @Get('plain') @UseGuards(closed) plain() {}
  @Get('walled') @Transition() walled() {}
  @Get('throws') @Transition() throws() {
    throw thrown;
  }
  @Get(':id') @Transition() show(@Param('id', ParseIntPipe) id) {
    throw new NotFoundException(`No account ${id}`);
  }
  @Post() @Transition() create(@Body() body: Signup) {
    return body;
  }
  @Post('zod') @Transition() bySchema(
    @Body({ schema: z.object({ address: z.object({ city: z.string() }) }) }) body,
  ) {
    return body;
  }
}

/** The messages and fields of an error in any format, once its shape has been checked. */
function faults(format, { status, type, json, headers }) {
  expect(headers.vary).toContain('Accept');
  if (format === 'han') {
    expect([type, json.resource, json.han_version]).toEqual([TYPES.han, null, '1.0']);
    return {
      status,
      detail: json.errors[0].message,
      fields: json.errors.map((it) => it.field),
      more: json.custom,
    };
  }
  expect([type, json.class]).toEqual(
    format === 'siren' ? [TYPES.siren, ['error']] : ['application/problem+json', undefined],
  );
  const problem = format === 'siren' ? json.properties : json;
  expect(problem).toMatchObject({ type: 'about:blank', status, title: expect.any(String) });
  return {
    status,
    detail: problem.detail,
    fields: problem.errors?.map((it) => it.field),
    more: problem,
  };
}

onPlatforms((platform) => {
  const start = (config = {}, validation = {}) =>
    serve(platform, {
      controllers: [Accounts],
      configure: (consumer) =>
        consumer
          .apply(() => {
            throw new ForbiddenException('Walled');
          })
          .forRoutes('accounts/walled'),
      setup: (app) =>
        app.useGlobalPipes(
          new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, ...validation }),
          ...schemaPipes(),
        ),
      ...config,
    });
  let server;
  beforeAll(async () => (server = await start()));

  const CASES = [
    ['a guard', '/accounts/guarded', {}, 401, /^Sign in first$/],
    ['middleware', '/accounts/walled', {}, 403, /^Walled$/],
    ['a pipe', '/accounts/x', {}, 400, /numeric string/],
    ['the handler', '/accounts/7', {}, 404, /^No account 7$/],
    ['the router', '/nowhere', {}, 404, /Cannot GET/],
    [
      'the parser',
      '/accounts',
      { method: 'POST', body: '{"password":SECRET}' },
      400,
      /not valid JSON/,
    ],
    [
      'the parser’s limit',
      '/accounts',
      { method: 'POST', body: { a: 'a'.repeat(1_100_000) }, headers: { connection: 'keep-alive' } },
      413,
      /too large/,
    ],
  ];

  describe.each(CASES)('an error from %s', (_name, path, options, status, detail) => {
    inFormats('has its own status, in the negotiated format', async (format) => {
      const response = await server.call(path, { accept: format, ...options });
      expect(faults(format, response)).toMatchObject({
        status,
        detail: expect.stringMatching(detail),
      });
      expect(response.text).not.toContain('SECRET');
    });

    it('stays Nest’s own in plain JSON', async () => {
      const [ours, theirs] = await Promise.all(
        [server, await start({ options: null })].map((it) => it.call(path, options)),
      );
      expect([ours.status, ours.text, ours.headers.vary]).toEqual([status, theirs.text, 'Accept']);
    });
  });

  it('leaves the errors of a route without @Transition alone', async () => {
    const { json, headers } = await server.get('/accounts/plain', 'hal');
    expect([json.statusCode, headers.vary]).toEqual([401, undefined]);
  });

  inFormats('tells nothing of the inside in a 5xx, and logs it', async (format) => {
    // Nest has one logger for the process: that of the newest app.
    const server = await start();
    const upstream = Object.assign(new Error('SECRET'), { statusCode: 404 });
    for (thrown of [
      new Error('SECRET', { cause: new Error('SECRET') }),
      new InternalServerErrorException('SECRET'),
      upstream,
      'SECRET',
    ]) {
      const response = await server.get('/accounts/throws', format);
      expect(faults(format, response).status).toBe(500);
      expect(response.text).not.toMatch(/SECRET|backtrace|inner_error|\.ts/);
      expect(server.logs.error.at(-1)).toBe(thrown);
    }
  });

  it('shows the inside under exposeErrors', async () => {
    const open = await start({ options: { exposeErrors: true } });
    thrown = new TypeError('Outer', { cause: new RangeError('Inner') });
    const trace = [expect.stringContaining('errors.spec.ts')];
    expect((await open.get('/accounts/throws', 'han')).json.errors).toMatchObject([
      {
        message: 'Outer',
        backtrace: expect.arrayContaining(trace),
        inner_error: { name: 'RangeError', message: 'Inner', inner_error: null },
      },
    ]);
    expect((await open.get('/accounts/throws', 'hal')).json.trace).toMatchObject({
      name: 'TypeError',
      cause: { message: 'Inner' },
    });
  });

  inFormats('keeps an exception’s own members, less what is hidden', async (format) => {
    thrown = new HttpException(
      {
        message: 'Too poor',
        error: 'NO_FUNDS',
        balance: 3n,
        status: 'x',
        account: make(Account, { id: 1, pin: 'SECRET' }),
      },
      402,
    );
    const { status, detail, more } = faults(format, await server.get('/accounts/throws', format));
    expect([status, detail, more.error, more.balance, more.account]).toEqual([
      402,
      'Too poor',
      'NO_FUNDS',
      '3',
      { id: 1 },
    ]);
  });

  const namesFields = async (validation) => {
    const strict = await start({}, validation);
    for (const format of FORMATS) {
      const response = await strict.call('/accounts', {
        method: 'POST',
        accept: format,
        body: SIGNUP,
      });
      expect(faults(format, response).fields).toEqual([
        'extra',
        'full_name',
        'password',
        'numbers',
        'address.city',
        'address.street',
        'others.0.city',
      ]);
      expect(response.text).not.toContain('SECRET');
    }
  };
  it.each([
    ['as messages', {}],
    ['as error objects', { exceptionFactory: (errors) => new BadRequestException(errors) }],
  ])('names the fields of validation errors thrown %s', (_name, options) => namesFields(options));
  itOnNest12('names the fields of validation errors thrown grouped', () =>
    namesFields({ errorFormat: 'grouped' }),
  );

  itOnNest12('names the fields of a schema’s errors, with a pointer', async () => {
    const { json } = await server.call('/accounts/zod', {
      method: 'POST',
      accept: 'hal',
      body: { address: {} },
    });
    expect(json.errors).toEqual([
      {
        field: 'address.city',
        pointer: '#/address/city',
        detail: expect.stringContaining('expected string'),
      },
    ]);
  });

  it('gives a format without an error shape problem details', async () => {
    const { name, mediaTypes, write } = hal();
    const bare = await start({ options: { formats: [{ name, mediaTypes, write }] } });
    expect(faults('hal', await bare.get('/accounts/7', 'hal')).status).toBe(404);
  });

  it('lets the app’s filter come first, and render with renderError', async () => {
    const caught = [];
    @Catch()
    class Mine extends BaseExceptionFilter {
      override catch(error, host) {
        caught.push(error.message);
        if (!renderError(error, host)) super.catch(error, host);
      }
    }
    const own = await start({ providers: [{ provide: APP_FILTER, useClass: Mine }] });
    expect(faults('siren', await own.get('/accounts/guarded', 'siren')).status).toBe(401);
    expect(faults('han', await own.get('/accounts/walled', 'han')).status).toBe(403);
    expect((await own.get('/accounts/7')).json.statusCode).toBe(404);
    expect(caught).toEqual(['Sign in first', 'Walled', 'No account 7']);
  });
});
