import {
  Body,
  Controller,
  Delete,
  Get,
  Headers,
  Param,
  Patch,
  Post,
  Put,
  Query,
  Req,
  StreamableFile,
  UploadedFile,
  UseGuards,
  UseInterceptors,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsInt,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';
import { allFormats, Field, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { documents, form, multipart as parts, query } from '../fuzz/bodies.js';
import { nested } from '../fuzz/mutations.js';
import { multipart, png } from '../support/files.js';
import { TYPES } from '../support/read.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';

const RUNS = runs(150, 600);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_221);
const FORM = 'application/x-www-form-urlencoded';

@Resource()
class Parcel {
  @LinkTo(() => Parcel, { rel: 'owner' }) ownerId;
}

class Address {
  @IsString() city: string;
}

class Edit {
  @IsString() name: string;
  @IsOptional() @IsString() note?: string;
  @IsOptional() @IsInt() weight?: number;
  @IsOptional() @IsInt() ownerId?: number;
  @IsOptional() @Type(() => Date) @IsDate() due?: Date;
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
}

class Grant {
  @IsBoolean() fragile: boolean;
  @IsArray() tags: string[];
}

/** All that the app's guards and handlers were given, as text. */
let seen;
const see = (...values) => void seen.push(JSON.stringify(values));
const guard = {
  canActivate(context) {
    const { body, query, headers } = context.switchToHttp().getRequest();
    see(body, query, headers['content-type']);
    return true;
  },
};

function parcels(platform) {
  @Resource(Parcel)
  @Controller('parcels')
  class Parcels {
    @Get() @Transition() list(@Query() query) {
      see(query);
      return [{ id: 1 }];
    }
    @Get('strict')
    @UsePipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }))
    @Transition({ rel: 'strict' })
    strict(@Query() query: Edit) {
      see(query);
      return [];
    }
    @Get('export') @Transition({ rel: 'export' }) csv() {
      return new StreamableFile(Buffer.from('a,b'), { type: 'text/csv' });
    }
    @Get(':id') @Transition() show(@Param('id') id, @Query() query) {
      see(id, query);
      return { id: 1, ownerId: 1 };
    }
    @Put(':id') @UsePipes(new ValidationPipe({ transform: true })) @Transition() replace(
      @Body() body: Edit,
    ) {
      see(body);
      return { id: 1, ...body };
    }
    @Patch(':id') @UseGuards(guard) @Transition() change(
      @Body() body: Edit,
      @Query('weight') weight: number,
    ) {
      see(body, weight);
      return { id: 1 };
    }
    @Delete(':id') @Transition() remove(@Body() body: Edit, @Query() query) {
      see(body, query);
    }
    @Post(':id/grant') @Transition() grant(@Body() body: Grant) {
      see(body);
      return body;
    }
    @Post(':id/hook') @Transition({ anyBody: true }) hook(
      @Body() body,
      @Req() request,
      @Headers() headers,
    ) {
      see(body, request.query, request.rawBody, headers['content-type'], headers.accept);
    }
    @Post(':id/photo')
    @UseInterceptors(...(platform !== 'fastify' ? [FileInterceptor('picture')] : []))
    @Transition()
    photo(@Body() body: Edit, @UploadedFile() file) {
      see(body, file);
    }
    @Post(':id/burn') @Transition({ scope: 'collection', allow: () => false }) burn() {}
  }
  return Parcels;
}

const one = (...values) => fc.constantFrom(...values);
const bodies = fc.oneof(
  fc.tuple(
    one(FORM, `${FORM}; charset=iso-8859-1`),
    fc.oneof(
      form,
      one(
        'name=a&note=',
        'name=Ren%E9',
        'name=a&weight=1.000',
        '\uFEFFname=a\r\n',
        'name=a&_hypermedia=x',
        '',
      ),
    ),
  ),
  fc.tuple(
    one(
      'application/json',
      'application/json',
      'application/json; charset=utf-16',
      'application/vnd.acme.v1+json',
      'application/merge-patch+json',
      'text/plain',
      'text/html',
      'application/xml',
      undefined,
    ),
    fc.oneof(
      documents['application/json'],
      one(
        '{"name":"é","address.city":"Oslo"}',
        '{"name":"a","ownerId":"/parcels/1"}',
        nested(200, 'a'),
        '[]',
        '{',
        '',
      ),
    ),
  ),
  fc.tuple(one('multipart/form-data; boundary=XyZ'), parts),
  one([undefined, undefined], ['application/json', undefined], [TYPES.hal, undefined]),
);
const requests = fc.record({
  route: one(
    'GET ',
    'GET /strict',
    'GET /export',
    'GET /1',
    'HEAD /1',
    'PUT /1',
    'PATCH /1',
    'DELETE /1',
    'POST /1/grant',
    'POST /1/hook',
    'POST /1/photo',
    'GET /1/nowhere',
  ),
  accept: one(
    undefined,
    '',
    '*/*',
    'application/json',
    'text/plain',
    'text/json',
    'text/*',
    'application/*+json',
    'text/csv',
    'application/vnd.acme.v1+json',
    'application/xml;q=0.9',
    'application/json;q=0',
    `${TYPES.hal};q=0`,
    'application/json, text/plain, */*',
    'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2',
    'nonsense',
  ),
  search: fc.oneof(
    one(
      '',
      '',
      'accept=true',
      'accept=json',
      'accept=text/plain',
      'depth=deep',
      'name=a&depth=2',
      'choices=a:b',
      'name=a&weight=',
    ),
    query.filter((it) => !it.includes('accept')),
  ),
  sent: bodies,
  encoding: one('utf8', 'utf8', 'latin1'),
  headers: one({}, {}, { origin: 'https://other.test', cookie: 'a=b' }, { host: 'no"host' }),
});

onPlatforms((platform) => {
  let bare, adopted;
  beforeAll(async () => {
    const config = { controllers: [parcels(platform)], appOptions: { rawBody: true } };
    bare = await serve(platform, { ...config, options: null });
    const options = { transparent: true, formats: allFormats(), maxInlineChoices: 5 };
    adopted = await serve(platform, { ...config, options });
  });

  async function outcome(server, { route, accept, search, sent: [type, text], encoding, headers }) {
    seen = [];
    const [method, path] = route.split(' ');
    const body = text === undefined ? undefined : Buffer.from(text, encoding);
    const target = `/parcels${path}${search && `?${search}`}`;
    const all = { ...headers, 'content-type': type ?? [], connection: 'keep-alive' };
    const response = await server.call(target, { method, accept, body, headers: all });
    return {
      status: response.status,
      type: response.headers['content-type'],
      text: response.text,
      seen,
    };
  }

  it('a plain caller gets the status and body, and the app the input, that they would without the module', async () => {
    const statuses = new Set();
    const same = async (request) => {
      const expected = await outcome(bare, request);
      expect(await outcome(adopted, request)).toEqual(expected);
      statuses.add(expected.status);
    };
    const seed = SEED + Number(platform === 'express');
    await fc.assert(fc.asyncProperty(requests, same), { seed, numRuns: RUNS });
    expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 400, 404]));
  }, 600_000);

  it('declared rules still hold', async () => {
    expect(
      (await adopted.call('/parcels/1/burn', { method: 'POST', accept: 'text/plain' })).status,
    ).toBe(403);
  });

  it('a caller that asks for a format, or sends one, gets all of the library', async () => {
    seen = [];
    const put = (path, accept, type, body) =>
      adopted.call(path, { method: 'PUT', accept, body, headers: { 'content-type': type } });
    const answers = [
      await put('/parcels/1', 'hal', FORM, 'name=a&weight=2'),
      await put('/parcels/1?accept=siren', '*/*', FORM, 'name=a&weight=2'),
      await put('/parcels/1?accept=json', 'hal', 'application/json', { name: 'a', weight: 2 }),
      await put('/parcels/1', '*/*', TYPES.hal, { name: 'a', weight: '2' }),
    ];
    expect(answers.map((it) => it.type)).toEqual([
      TYPES.hal,
      TYPES.siren,
      'application/json',
      'application/json',
    ]);
    expect(seen).toEqual(Array(4).fill('[{"name":"a","weight":2}]'));
  });

  it('an upload that was declared to the library is read for any caller', async () => {
    class Scan {
      @Field({ type: 'file', maxBytes: 100 }) file;
    }
    @Controller()
    class Scans {
      @Post() @Transition() add(@Body() { file }: Scan) {
        return { type: file.mimetype };
      }
    }
    const server = await serve(platform, { controllers: [Scans], options: { transparent: true } });
    const post = async (file) =>
      (await server.call('/', { method: 'POST', ...(await multipart({ file })) })).json;
    expect([await post(png()), (await post(png(Buffer.alloc(101)))).statusCode]).toEqual([
      { type: 'image/png' },
      413,
    ]);
  });
});
