import {
  BadRequestException,
  Body,
  Controller,
  Get,
  Post,
  Put,
  Req,
  StreamableFile,
  UploadedFile,
  UploadedFiles,
  UseInterceptors,
} from '@nestjs/common';
import { FileFieldsInterceptor, FileInterceptor } from '@nestjs/platform-express';
import { IsString } from 'class-validator';
import { Field, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { multipart, PNG, png } from '../support/files.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Doc {}
@Resource(Doc)
@Controller('docs')
class Docs {
  @Loader() load() {
    return { id: 1 };
  }
  @Get(':id') @Transition() show() {
    return { id: 1 };
  }
}
class Caption {
  @IsString() caption: string;
}
class Photo extends Caption {
  @Field({ type: 'file' }) file;
}
class RequestLog {
  intercept(context, next) {
    const { headers, body } = context.switchToHttp().getRequest();
    this.last = headers['content-type']?.includes('multipart') ? 'a file for multer' : body;
    return next.handle();
  }
}

async function formOf(server, name) {
  const { type, fields } = (await server.get('/docs/1', 'siren')).json.actions.find(
    (it) => it.name === name,
  );
  return [type, ...fields.map((it) => `${it.name}: ${it.type}`)];
}

onPlatforms((platform) => {
  describe.each([true, false])('with `guess: %s`', (guess) => {
    const start = (controller, setup?) =>
      serve(platform, {
        controllers: [Docs, controller],
        options: { guess, strict: true, transparent: true },
        setup,
      });

    it('reads its own uploads, whatever interceptors there are', async () => {
      @Resource(Doc)
      @Controller('docs')
      class Photos {
        @Post(':id/photos') @Transition() @UseInterceptors(RequestLog) add(@Body() photo: Photo) {
          return { size: photo.file.size };
        }
        @Put(':id/content')
        @Transition({ upload: { accept: ['image/png'], maxBytes: 100 } })
        @UseInterceptors(RequestLog)
        replace(@UploadedFile() file) {
          return { size: file.size };
        }
      }
      const { call } = await start(Photos, (app) => app.useGlobalInterceptors(new RequestLog()));
      const form = await multipart({ caption: 'a', file: png() });
      const raw = { body: PNG, headers: { 'content-type': 'image/png' } };
      expect([
        (await call('/docs/1/photos', { method: 'POST', ...form })).json,
        (await call('/docs/1/content', { method: 'PUT', ...raw })).json,
      ]).toEqual([{ size: PNG.length }, { size: PNG.length }]);
    });

    it('takes no call of a `file` method for an upload', async () => {
      const bucket = { file: (name) => ({ name }), files: () => [] };
      @Resource(Doc)
      @Controller('docs')
      class Moves {
        @Post(':id/move') @Transition() move(@Req() request, @Body() { caption }: Caption) {
          return [bucket.file(caption), bucket.files(request)];
        }
      }
      expect(await formOf(await start(Moves), 'move')).toEqual([
        'application/json',
        'caption: text',
      ]);
    });

    it('offers the `files` that a handler reads for itself, and leaves them to it', async () => {
      const sizeOf = async (request) =>
        platform !== 'fastify'
          ? request.file.size
          : (await (await request.file()).toBuffer()).length;
      @Resource(Doc)
      @Controller('docs')
      class Scans {
        @Post(':id/scan') @Transition({ files: ['scan'] }) async scan(@Req() request) {
          return { id: 1, size: await sizeOf(request) };
        }
      }
      const server = await start(Scans, async (app) =>
        platform !== 'fastify'
          ? app.use((await import('multer')).default().single('scan'))
          : app.register((await import('@fastify/multipart')).default),
      );
      expect(await formOf(server, 'scan')).toEqual(['multipart/form-data', 'scan: file']);
      const request = { method: 'POST', accept: 'hal', ...(await multipart({ scan: png() })) };
      expect((await server.call('/docs/1/scan', request)).json.size).toBe(PNG.length);
    });

    it('lets a write answer with the file that it declares', async () => {
      const render = () => new StreamableFile(Buffer.from('%PDF'), { type: 'application/pdf' });
      let printed = 0;
      @Resource(Doc)
      @Controller('docs')
      class Prints {
        @Post(':id/print') @Transition({ returns: () => StreamableFile }) async print() {
          return render();
        }
        @Post(':id/draft') @Transition() async draft() {
          return (printed++, render());
        }
      }
      const { call } = await serve(platform, { controllers: [Docs, Prints], options: { guess } });
      for (const accept of ['application/pdf', 'hal']) {
        const { status, type, text } = await call('/docs/1/print', { method: 'POST', accept });
        expect([status, type, text]).toEqual([201, 'application/pdf', '%PDF']);
      }
      const { status } = await call('/docs/1/draft', { method: 'POST', accept: 'application/pdf' });
      expect([status, printed]).toEqual([406, 0]);
    });
  });
});

describe('beside multer', () => {
  function start(options, transition, ...interceptors) {
    @Resource(Doc)
    @Controller('docs')
    class Scans {
      @Post(':id/scan')
      @Transition(transition)
      @UseInterceptors(...interceptors)
      scan(@UploadedFiles() files) {
        return { id: 1, names: Object.keys(files ?? {}) };
      }
    }
    return serve('express', { controllers: [Docs, Scans], options: { strict: true, ...options } });
  }

  it('runs an interceptor after the file’s once, with the file', async () => {
    const sizes = [];
    const required = {
      intercept(context, next) {
        const { file } = context.switchToHttp().getRequest();
        sizes.push(file?.size);
        if (!file) throw new BadRequestException();
        return next.handle();
      },
    };
    const { call } = await start({}, { allow: () => true }, FileInterceptor('scan'), required);
    const request = { method: 'POST', ...(await multipart({ scan: png() })) };
    expect([(await call('/docs/1/scan', request)).status, sizes]).toEqual([201, [PNG.length]]);
  });

  it('finds the field of an interceptor that a tracer has wrapped', async () => {
    const Traced = FileInterceptor('scan');
    Traced.prototype.intercept = new Proxy(Traced.prototype.intercept, {});
    expect(await formOf(await start({}, {}, Traced), 'scan')).toEqual([
      'multipart/form-data',
      'scan: file',
    ]);
  });

  it.each([true, false])('goes by `files` under `guess: %s`', async (guess) => {
    const files = ['front', { name: 'pages', maxCount: 3, accept: ['image/png'] }];
    const theirs = FileFieldsInterceptor([{ name: 'front' }, { name: 'pages' }, { name: 'old' }]);
    const server = await start({ guess }, { files }, theirs);
    const [{ fields }] = (await server.get('/docs/1', 'siren')).json.actions;
    expect(fields).toMatchObject([
      { name: 'front', type: 'file' },
      { name: 'pages', type: 'file', multiple: true, accept: ['image/png'] },
    ]);
    const form = await multipart({ front: png(), pages: [png(), png()] });
    const { json } = await server.call('/docs/1/scan', { method: 'POST', accept: 'hal', ...form });
    expect(json.names).toEqual(['front', 'pages']);
  });

  it('asks for `files` under `guess: false`', async () => {
    const { logs } = await start({ guess: false, strict: false }, {}, FileInterceptor('scan'));
    expect(logs.warn).toEqual([expect.stringContaining('`files')]);
  });
});
