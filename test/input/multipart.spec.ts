import fastifyMultipart from '@fastify/multipart';
import {
  Body,
  Controller,
  Get,
  MaxFileSizeValidator,
  ParseFilePipe,
  Post,
  Req,
  UploadedFile,
  UploadedFiles,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import * as onExpress from '@nestjs/platform-express';
import { ApiBody } from '@nestjs/swagger';
import { Allow, IsInt, IsString } from 'class-validator';
import { Field, Resource, Transition } from 'nestjs-hypermedia';
import { multipart, PNG, png } from '../support/files.js';
import { describeOnNest12 } from '../support/nest-version.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Photo {}

class NewPhoto {
  @IsString() caption: string;
  @Field({ type: 'file' }) @Allow() file;
}

class Year {
  @IsInt() year: number;
}

let received;

onPlatforms((platform) => {
  describe('multipart as other clients write it', () => {
    @Controller()
    class Photos {
      @Post() @Transition() add(@Body() { caption, file }: NewPhoto) {
        received = [caption, file?.originalname, file?.buffer.toString()];
      }
    }
    let server;
    beforeAll(async () => (server = await serve(platform, { controllers: [Photos] })));

    const part = (parameters, content, more = '') =>
      `--b\r\nContent-Disposition: form-data; ${parameters}\r\n${more}\r\n${content}\r\n`;
    const caption = part('name="caption"', 'Tea');
    const file = part('name="file"; filename="a.txt"', 'hi');
    const inCharset = (charset, text) =>
      part('name=caption', text, `Content-Type: text/plain; charset=${charset}\r\n`);
    async function post(text, end = '--b--\r\n') {
      const headers = { 'content-type': 'multipart/form-data; boundary="b"' };
      const body = Buffer.from(text + end, 'latin1');
      const response = await server.call('/', { method: 'POST', accept: 'hal', body, headers });
      return response.status === 201 ? received : `${response.status} ${response.json.detail}`;
    }

    it.each([
      [
        '.NET',
        inCharset('utf-8', 'Tea') +
          part("name=file; filename=e.txt; filename*=utf-8''%C3%A9.txt", 'hi'),
        'Tea',
        'é.txt',
      ],
      [
        'filename* alone',
        caption + part("name=file; filename*=UTF-8''a%20b.txt", 'hi'),
        'Tea',
        'a b.txt',
      ],
      ['the filename first', caption + part('filename="a.txt"; name="file"', 'hi'), 'Tea', 'a.txt'],
      [
        'an escaped quote',
        caption + part('name="file"; filename="a\\"b.txt"', 'hi'),
        'Tea',
        'a"b.txt',
      ],
      [
        'a Windows path',
        caption + part('name="file"; filename="C:\\tea\\a.txt"', 'hi'),
        'Tea',
        'a.txt',
      ],
      [
        'a Latin-1 filename',
        caption + part('name="file"; filename="\xe9.txt"', 'hi'),
        'Tea',
        'é.txt',
      ],
      ['a byte-order mark before all', `\xef\xbb\xbf${caption}${file}`, 'Tea', 'a.txt'],
      [
        'padding after a boundary',
        (caption + file).replaceAll('--b\r', '--b \t\r'),
        'Tea',
        'a.txt',
      ],
      ['a part without a body', caption.replace('\r\nTea', '') + file, '', 'a.txt'],
      ['a folded header', caption.replace('; ', ';\r\n ') + file, 'Tea', 'a.txt'],
      [
        'text that starts like the boundary',
        part('name=caption', '--bb\r\n--b x') + file,
        '--bb\r\n--b x',
        'a.txt',
      ],
      ['a preamble', `This is MIME.\r\n${caption}${file}`, 'Tea', 'a.txt'],
      ['Latin-1 text', inCharset('ISO-8859-1', 'Th\xe9') + file, 'Thé', 'a.txt'],
      ['windows-1252 text', inCharset('windows-1252', '\x80 5') + file, '€ 5', 'a.txt'],
      [
        '_charset_',
        part('name=_charset_', 'iso-8859-2') + part('name=caption', '\xb3') + file,
        'ł',
        'a.txt',
      ],
      ['a byte-order mark', part('name=caption', '\xef\xbb\xbfTea') + file, 'Tea', 'a.txt'],
      [
        'base64',
        caption +
          part('name=file; filename=a.txt', 'aGk=', 'Content-Transfer-Encoding: base64\r\n'),
        'Tea',
        'a.txt',
      ],
    ])('is read with %s', async (_name, text, ...expected) => {
      expect(await post(text)).toEqual([...expected, 'hi']);
    });

    it.each(['--b--', '--b--\r\nAn epilogue.'])('may end in %j', async (end) => {
      expect(await post(caption + file, end)).toEqual(['Tea', 'a.txt', 'hi']);
    });

    it('is refused, with the cause, where something would be lost', async () => {
      expect([
        await post(caption + file, ''),
        await post((caption + file).replaceAll('\r', ''), '--b--\n'),
        await post(`--b\r\nContent-Type: text/plain\r\n\r\nTea\r\n${file}`),
        await post(`${caption.slice(0, -2)}\n${file}`),
        await post(` ${file}${caption}`),
        await post(inCharset('klingon', 'Tea')),
      ]).toEqual([
        expect.stringMatching(/^400 .*closing boundary/),
        expect.stringMatching(/^400 .*CRLF/),
        expect.stringMatching(/^400 .*Content-Disposition/),
        expect.stringMatching(/^400 .*CRLF/),
        expect.stringMatching(/^400 .*CRLF/),
        expect.stringMatching(/^415 caption .*klingon/),
      ]);
    });
  });
});

function withInterceptors(platform, load) {
  let server;
  beforeAll(async () => {
    const {
      FileInterceptor,
      FilesInterceptor,
      FileFieldsInterceptor,
      AnyFilesInterceptor,
      NoFilesInterceptor,
    } = load();
    const pipe = new ParseFilePipe({ validators: [new MaxFileSizeValidator({ maxSize: 1001 })] });
    @Resource(Photo)
    @Controller('photos')
    class Photos {
      @Get() @Transition() list() {
        return [];
      }
      @Post('one')
      @Transition()
      @UseInterceptors(FileInterceptor('picture'))
      one(@Body() body: Year, @UploadedFile(pipe) file) {
        received = [body.year, file.size];
      }
      @Post('many')
      @Transition()
      @UseInterceptors(FilesInterceptor('pictures', 3, { limits: { fileSize: 2 ** 24 } }))
      many(@UploadedFiles() files) {
        received = files.map((it) => it.size);
      }
      @Post('named')
      @Transition()
      @UseInterceptors(FileFieldsInterceptor([{ name: 'front', maxCount: 1 }, { name: 'rest' }]))
      named(@UploadedFiles() files) {
        received = files;
      }
      @Post('any')
      @Transition()
      @UseInterceptors(AnyFilesInterceptor())
      any(@UploadedFiles() files) {
        received = files;
      }
      @Post('none')
      @Transition()
      @UseInterceptors(NoFilesInterceptor())
      none(@Body() body: Year) {
        received = body;
      }
    }
    const setup = (app) => app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
    server = await serve(platform, { controllers: [Photos], setup });
  });

  it('advertises their fields, with no DTO for them', async () => {
    const { actions } = (await server.get('/photos', 'siren')).json;
    const file = (name, more?) => ({ name, title: expect.any(String), type: 'file', ...more });
    const year = expect.objectContaining({ name: 'year' });
    expect(actions.map((it) => [it.name, it.type, it.fields])).toEqual(
      [
        ['one', [year, file('picture', { required: true, maxBytes: 1000 })]],
        ['many', [file('pictures', { multiple: true, maxItems: 3, maxBytes: 2 ** 24 })]],
        ['named', [file('front'), file('rest', { multiple: true })]],
        ['any', [file('files', { multiple: true })]],
        ['none', [year]],
      ].map(([name, fields]) => [name, 'multipart/form-data', fields]),
    );
    expect(server.logs.warn).toEqual([]);
  });

  it('takes the form as advertised, under no limit of the library’s', async () => {
    const post = async (path, values) =>
      (await server.call(path, { method: 'POST', accept: 'siren', ...(await multipart(values)) }))
        .status;
    expect([await post('/photos/one', { year: '2026', picture: png() }), received]).toEqual([
      201,
      [2026, PNG.length],
    ]);
    const large = png(Buffer.alloc(11 * 2 ** 20));
    expect([await post('/photos/many', { pictures: large }), received]).toEqual([
      201,
      [large.size],
    ]);
  });

  it('refuses base64, which the interceptor would never see', async () => {
    const { json } = await server.call('/photos/many', {
      method: 'POST',
      accept: 'hal',
      body: { pictures: 'QUJD' },
    });
    expect(json).toMatchObject({ status: 400, errors: [{ field: 'pictures' }] });
  });
}

describe('Nest’s file interceptors on express', () => withInterceptors('express', () => onExpress));
describeOnNest12('Nest’s file interceptors on fastify', () =>
  withInterceptors('fastify', () => jest.requireActual('@nestjs/platform-fastify/multipart')),
);

describe('@fastify/multipart', () => {
  const keysOf = (body) => ({ got: Object.keys(body), file: typeof body.file });
  @Resource(Photo)
  @Controller('photos')
  class Photos {
    @Get() @Transition() list() {
      return [];
    }
    @Post('before') before(@Body() body) {
      return keysOf(body);
    }
    @Post('bare')
    @Transition()
    @ApiBody({
      schema: {
        type: 'object',
        properties: { caption: { type: 'string' }, file: { type: 'string', format: 'binary' } },
      },
    })
    bare(@Body() body) {
      return keysOf(body);
    }
    @Post('typed') @Transition({ contentType: 'multipart/form-data', anyBody: true }) typed(
      @Body() body,
    ) {
      return keysOf(body);
    }
    @Post('field') @Transition() field(@Body() body: NewPhoto) {
      return keysOf(body);
    }
    @Post('own') @Transition() async own(@Req() request) {
      return { size: (await (await request.file()).toBuffer()).length };
    }
  }
  const start = (options) =>
    serve('fastify', {
      controllers: [Photos],
      setup: (app) => app.register(fastifyMultipart, options),
    });
  const post = async (server, path, accept) =>
    server.call(`/photos/${path}`, {
      method: 'POST',
      accept,
      ...(await multipart({ caption: 'c', file: png() })),
    });

  it.each([true, 'keyValues'])(
    'with attachFieldsToBody: %s, a transition answers as before',
    async (attachFieldsToBody) => {
      const server = await start({ attachFieldsToBody });
      const { json: before } = await post(server, 'before', '*/*');
      for (const path of ['bare', 'typed', 'field']) {
        expect((await post(server, path, '*/*')).json).toEqual(before);
        const { resource, action } = (await post(server, path, 'han')).json;
        expect([resource.value, JSON.stringify(action.params).length < 100]).toEqual([
          before,
          true,
        ]);
      }
    },
  );

  it('leaves the parts to a handler that reads them, and advertises its file', async () => {
    const server = await start({});
    expect((await post(server, 'own', 'hal')).json.size).toBe(PNG.length);
    const { bare, own } = (await server.get('/photos', 'hal-forms')).json._templates;
    expect([bare, own]).toMatchObject([
      {
        contentType: 'multipart/form-data',
        properties: [{ name: 'caption' }, { name: 'file', type: 'file' }],
      },
      { contentType: 'multipart/form-data', properties: [{ name: 'file', type: 'file' }] },
    ]);
  });
});
