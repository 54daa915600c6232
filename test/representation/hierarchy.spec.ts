import { Controller, Get, Param, Post, Query, ValidationPipe } from '@nestjs/common';
import { IsOptional } from 'class-validator';
import {
  allFormats,
  Depth,
  Embed,
  hal,
  halForms,
  han,
  Resource,
  siren,
  Transition,
} from 'nestjs-hypermedia';
import { read } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

const KIB = 1024;

@Resource()
class Folder {
  @Embed(() => [Folder]) children;
}

class Filter {
  @IsOptional() name?: string;
}

/** A tree of 1 + 6 + 36 + 216 folders, by id. */
function forest(text) {
  const all = new Map();
  const grow = (id, levels) => {
    const children = Array.from({ length: levels > 0 ? 6 : 0 }, (_, i) =>
      grow(`${id}${i}`, levels - 1),
    );
    return all.set(id, { id, text, children }).get(id);
  };
  grow('r', 3);
  return all;
}

let folders;

@Resource(Folder)
@Controller('folders')
class Folders {
  @Get() @Transition() list(@Depth() depth, @Query() filter: Filter) {
    return [{ id: 'x', depth, ...filter, children: [{ id: 'y' }] }];
  }
  @Get('own') @Transition() own(@Query('depth') depth: string) {
    return { id: 'x', depth };
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    return folders.get(id);
  }
  @Post(':id/lock') @Transition({ allow: async ({ id }) => id.length < 3 }) lock() {}
}

const levels = (it) => 1 + Math.max(-1, ...(it.embedded.children ?? []).map(levels));

onPlatforms((platform) => {
  let largest = 0;
  const watched = (format) => ({
    ...format,
    write(representation) {
      const text = format.write(representation);
      largest = Math.max(largest, Buffer.byteLength(text));
      return text;
    },
  });
  const start = (options) =>
    serve(platform, {
      controllers: [Folders],
      options: { formats: [han(), siren(), hal(), halForms()].map(watched), ...options },
      setup: (app) =>
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true })),
    });
  let server;
  beforeAll(async () => (server = await start({ depth: { default: 1, max: 2 } })));
  beforeEach(() => ((folders = forest('é')), (largest = 0)));

  inFormats('embeds to the depth asked for, and links to the rest', async (format) => {
    const roots = await Promise.all(
      ['', '?depth=0', '?depth=2', '?depth=99'].map((query) =>
        server.read(format, `/folders/r${query}`),
      ),
    );
    expect(roots.map(levels)).toEqual([1, 0, 2, 2]);
    expect(roots[0].embedded.children[5].links.children).toEqual(
      [0, 1, 2, 3, 4, 5].map((i) => `${server.url}/folders/r5${i}`),
    );
  });

  it('tells the handler the depth, unseen by validation', async () => {
    const told = async (query) => (await server.get(`/folders${query}`)).json[0].depth;
    expect([await told(''), await told('?depth=0&name=a'), await told('?depth=99')]).toEqual([
      1, 0, 2,
    ]);
  });

  it.each(['-1', '1.5', 'deep', '1&depth=2'])('refuses depth=%s by name', async (value) => {
    const { status, json } = await server.get(`/folders/r?depth=${value}`, 'hal');
    expect([status, json.errors[0].field]).toEqual([400, 'depth']);
  });

  it('leaves depth to a route that declares it', async () => {
    expect((await server.read('hal', '/folders/own?depth=deep')).data.depth).toBe('deep');
  });

  inFormats(
    'lets a simple client read all of a 4 MB tree under a 512 KiB budget',
    async (format) => {
      folders = forest('é'.repeat(8 * KIB));
      const tight = await start({ maxBytes: 512 * KIB });
      const seen = new Map();
      const visit = async (folder) => {
        seen.set(folder.data.id, folder.data.text);
        const children =
          folder.embedded.children ??
          (await Promise.all((folder.links.children ?? []).map((url) => tight.read(format, url))));
        for (const child of children) await visit(child);
      };
      await visit(await tight.read(format, '/folders/r'));
      expect([seen.size, Buffer.byteLength([...seen.values()].join('')) > 4e6]).toEqual([
        259,
        true,
      ]);
      expect(largest).toBeLessThanOrEqual(512 * KIB);
    },
  );

  inFormats(
    'takes the deepest level that fits, to the byte, and writes no larger body',
    async (format) => {
      const headers = { host: 'a.test' };
      const size = (await server.get('/folders/r?depth=2', format, headers)).buffer.length;
      for (const [maxBytes, expected] of [
        [size, 2],
        [size - 1, 1],
      ]) {
        const tight = await start({ maxBytes });
        largest = 0;
        expect(levels(read(format, (await tight.get('/folders/r', format, headers)).json))).toBe(
          expected,
        );
        expect(largest).toBeLessThanOrEqual(maxBytes);
      }
    },
  );

  it.each(['atom', 'hal-xml'])(
    'leads through the whole tree in %s, and keeps to the budget',
    async (format) => {
      folders = forest('<é'.repeat(KIB));
      const tight = await start({ maxBytes: 128 * KIB, formats: allFormats() });
      const sizes = new Map();
      const visit = async (url) => {
        const { json, buffer } = await tight.get(url, format);
        sizes.set(url, buffer.length);
        const { links, embedded } = read(format, json);
        for (const child of links.children ?? embedded.children?.map((it) => it.href('self')) ?? [])
          await visit(child);
      };
      await visit('/folders/r');
      const largest = Math.max(...sizes.values());
      expect([sizes.size, largest > 30 * KIB, largest <= 128 * KIB]).toEqual([259, true, true]);
    },
  );

  it('reads no further into the data than the budget needs', async () => {
    let reads = 0;
    for (const folder of folders.values())
      Object.defineProperty(folder, 'text', { get: () => (reads++, 'x'.repeat(16 * KIB)) });
    await (await start({ maxBytes: 512 * KIB })).read('hal', '/folders/r');
    expect(reads).toBeLessThan(50);
  });

  it('sends depth 0 even if that is too large, and says so once', async () => {
    const tight = await start({ maxBytes: 10 });
    await tight.read('hal', '/folders');
    expect((await tight.read('hal', '/folders')).items[0].links.children).toEqual([
      `${tight.url}/folders/y`,
    ]);
    expect(tight.logs.warn.filter((it) => it.includes('maxBytes'))).toHaveLength(1);
  });
});
