import {
  Body,
  Controller,
  Post,
  UploadedFile,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Allow, IsBase64, IsInt } from 'class-validator';
import { Field, Transition } from 'nestjs-hypermedia';
import { z } from 'zod';
import { multipart, PNG, png } from '../support/files.js';
import { itOnNest12, schemaPipes } from '../support/nest-version.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

class Album {
  @IsInt() year: number;
  @Field({ type: 'file', accept: ['image/*'], maxBytes: 100, maxItems: 2 })
  @Allow()
  pictures: object[];
}

class Avatar {
  @IsInt() year: number;
  @Field({ type: 'file', accept: ['image/png'], maxBytes: 100, required: true }) @Allow() picture;
}

class Scan {
  @Field({ accept: ['image/png'], maxBytes: 100 }) @IsBase64() data: string;
}

let received;

@Controller()
class Uploads {
  @Post('album') @Transition() album(@Body() body: Album) {
    received = body;
  }
  @Post('avatar') @Transition() avatar(@Body() body: Avatar, @UploadedFile() file) {
    received = { ...body, file };
  }
  @Post('multer') @UseInterceptors(FileInterceptor('picture')) @Transition() multer(
    @Body() body: Avatar,
    @UploadedFile() file,
  ) {
    received = { ...body, file };
  }
  @Post('scan') @Transition() scan(@Body() body: Scan) {
    received = body;
  }
  @Post('zod') @Transition() zod(@Body({ schema: z.object({ picture: z.file().max(100) }) }) body) {
    received = body;
  }
}

onPlatforms((platform) => {
  describe('in the shop', () => {
    let shop;
    const staff = signIn('staff');
    beforeAll(async () => (shop = await serveShop(platform)));
    const offered = (format) => shop.read(format, '/products/1', { headers: staff });
    const bytesOf = async (photo) => {
      const { buffer, type } = await shop.get(photo.href('enclosure'), 'image/*');
      return [type, buffer];
    };

    inFormats('takes a photo as multipart', async (format) => {
      const request = await multipart({ caption: 'Grüner Tee', file: png() }, staff);
      const photo = await shop.read(format, (await offered(format)).href('add-photo'), {
        method: 'POST',
        ...request,
      });
      expect([photo.data.caption, await bytesOf(photo)]).toEqual([
        'Grüner Tee',
        ['image/png', PNG],
      ]);
    });

    inFormats('takes a photo inline, and does not echo it', async (format) => {
      const href = (await offered(format)).href('add-photo-inline');
      for (const file of [
        PNG.toString('base64'),
        `data:image/png;base64,${PNG.toString('base64')}`,
      ]) {
        const request = { method: 'POST', headers: staff, body: { file } };
        expect(await bytesOf(await shop.read(format, href, request))).toEqual(['image/png', PNG]);
        expect((await shop.call(href, { ...request, accept: format })).text).not.toContain('iVBOR');
      }
    });

    inFormats('takes a photo in two steps', async (format) => {
      const reserved = await shop.read(format, (await offered(format)).href('reserve-photo'), {
        method: 'POST',
        headers: staff,
        body: {},
      });
      expect(reserved.href('enclosure')).toBeUndefined();
      const request = {
        method: 'PUT',
        headers: { ...staff, 'content-type': 'image/png' },
        body: PNG,
      };
      expect(await bytesOf(await shop.read(format, reserved.href('upload'), request))).toEqual([
        'image/png',
        PNG,
      ]);
      expect((await shop.call(reserved.href('upload'), request)).status).toBe(409);
    });

    it('says in each form what to send', async () => {
      const limits = { accept: ['image/png', 'image/jpeg', 'image/webp'], maxBytes: 2 ** 20 };
      const { location } = (
        await shop.call('/products/1/photos/reservations', {
          method: 'POST',
          headers: staff,
          body: {},
        })
      ).headers;
      const bodies = (format) =>
        Promise.all(
          ['/products/1', location].map(async (it) => (await shop.get(it, format, staff)).json),
        );
      const named = (list, key) => Object.fromEntries(list.map((it) => [it[key], it]));

      expect(
        named(
          (await bodies('han')).flatMap((it) => it.resource.transitions),
          'rel',
        ),
      ).toMatchObject({
        'add-photo': {
          headers: { 'Content-Type': 'multipart/form-data' },
          files: { file: limits },
        },
        'add-photo-inline': { files: { file: { encoding: 'base64' } } },
        upload: {
          type: 'soft',
          verbs: ['PUT'],
          headers: { 'Content-Type': 'image/png' },
          ...limits,
        },
      });
      expect(
        named(
          (await bodies('siren')).flatMap((it) => it.actions),
          'name',
        ),
      ).toMatchObject({
        'add-photo': {
          type: 'multipart/form-data',
          fields: [{ name: 'caption' }, { type: 'file', required: true, ...limits }],
        },
        'add-photo-inline': {
          type: 'application/json',
          fields: [{}, { type: 'text', encoding: 'base64' }],
        },
        upload: { type: 'image/png', ...limits },
      });
      expect(
        Object.assign(...(await bodies('hal-forms')).map((it) => it._templates)),
      ).toMatchObject({
        'add-photo': {
          contentType: 'multipart/form-data',
          properties: [{}, { type: 'file', ...limits }],
        },
        'add-photo-inline': { properties: [{}, { type: 'text', encoding: 'base64' }] },
        upload: { contentType: 'image/png', ...limits },
      });
    });

    it.each([
      [413, () => png(Buffer.alloc(2 ** 20 + 1)), /larger than/],
      [413, () => png(Buffer.alloc(2 ** 22)), /larger than/],
      [415, () => png(PNG, 'image/svg+xml'), /image\/png or/],
    ])('answers %d in each way, and stores nothing', async (status, make, detail) => {
      const file = make();
      const bytes = Buffer.from(await file.arrayBuffer());
      const { location } = (
        await shop.call('/products/2/photos/reservations', {
          method: 'POST',
          headers: staff,
          body: {},
        })
      ).headers;
      const headers = { ...staff, connection: 'keep-alive' };
      const inline = `data:${file.type};base64,${bytes.subarray(0, 70_000).toString('base64')}`;
      for (const [path, request] of [
        ['/products/2/photos', { method: 'POST', ...(await multipart({ file }, staff)) }],
        ['/products/2/photos/inline', { method: 'POST', headers, body: { file: inline } }],
        [
          `${location}/content`,
          { method: 'PUT', headers: { ...headers, 'content-type': file.type }, body: bytes },
        ],
      ]) {
        expect((await shop.call(path, { accept: 'hal', ...request })).json).toMatchObject({
          status,
          detail: expect.stringMatching(detail),
        });
      }
      expect((await shop.get('/products/2/photos')).json.filter((it) => it.mediaType)).toEqual([]);
    });

    it('holds a body of unknown length to the limit too', async () => {
      const { location } = (
        await shop.call('/products/3/photos/reservations', {
          method: 'POST',
          headers: staff,
          body: {},
        })
      ).headers;
      const body = new Blob([Buffer.alloc(2 ** 21)]).stream();
      const response = await fetch(`${location}/content`, {
        method: 'PUT',
        duplex: 'half',
        body,
        headers: { ...staff, 'content-type': 'image/png' },
      });
      expect([response.status, (await response.json()).statusCode]).toEqual([413, 413]);
    });
  });

  describe('in other handlers', () => {
    let server;
    beforeAll(async () => {
      const pipes = [
        new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
        ...schemaPipes(),
      ];
      server = await serve(platform, {
        controllers: [Uploads],
        setup: (app) => app.useGlobalPipes(...pipes),
      });
    });
    const post = async (path, request) => {
      const response = await server.call(path, { method: 'POST', accept: 'hal', ...request });
      return response.status === 201 ? received : `${response.status} ${response.json.detail}`;
    };
    const upload = { mimetype: 'image/png', size: PNG.length, buffer: PNG };

    it('puts several files in the DTO, beside typed fields', async () => {
      const picture = { ...upload, fieldname: 'pictures', originalname: 'é.png' };
      expect(
        await post('/album', await multipart({ year: '2026', pictures: [png(), png()] })),
      ).toEqual({ year: 2026, pictures: [picture, picture] });
    });

    it.each(platform !== 'fastify' ? ['/avatar', '/multer'] : ['/avatar'])(
      'serves @UploadedFile() at %s, within the limits',
      async (path) => {
        expect(await post(path, await multipart({ year: '1', picture: png() }))).toMatchObject({
          year: 1,
          file: upload,
        });
        expect(
          await post(path, await multipart({ year: '1', picture: png(Buffer.alloc(101)) })),
        ).toMatch(/^413 picture/);
        expect(
          await post(path, await multipart({ year: '1', picture: png(PNG, 'text/html') })),
        ).toMatch(/^415 picture/);
      },
    );

    it('checks a text field that holds base64, and leaves it text', async () => {
      const data = PNG.toString('base64');
      expect(await post('/scan', { body: { data } })).toEqual({ data });
      expect(await post('/scan', { body: { data: btoa('plain text') } })).toMatch(/^415 data/);
    });

    itOnNest12('gives a schema a File', async () => {
      expect(await post('/zod', await multipart({ picture: png() }))).toMatchObject({
        picture: { name: 'é.png', size: PNG.length },
      });
    });

    it('names what is wrong', async () => {
      const latin1 = await multipart({ year: 'X', picture: png() });
      latin1.body[latin1.body.indexOf('\r\n\r\nX') + 4] = 0xe9;
      const cases = [
        ['/avatar', await multipart({ year: '1' }), '400 picture must be a file'],
        ['/avatar', await multipart({ other: png() }), '400 other is no file field'],
        [
          '/album',
          await multipart({ pictures: [png(), png(), png()] }),
          '400 pictures must not be more than 2',
        ],
        [
          '/album',
          await multipart({ a: Array(1001).fill('') }),
          '413 The body has more than 1000 parts',
        ],
        [
          '/avatar',
          { body: 'nonsense', headers: { 'content-type': 'multipart/form-data; boundary=x' } },
          '400 The body is not valid multipart',
        ],
        ['/avatar', latin1, '400 year is not valid UTF-8'],
        ['/avatar', { body: { year: 1, picture: 'not base64!' } }, '400 picture must be base64'],
        [
          '/album',
          { body: { year: 1, pictures: [{ mimetype: 'text/html' }] } },
          '400 pictures must be a file',
        ],
      ];
      for (const [path, request, expected] of cases)
        expect(await post(path, request)).toContain(expected);
    });
  });
});
