import {
  Body,
  Controller,
  Get,
  HttpException,
  Post,
  Put,
  Res,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import { Allow, IsString, ValidateNested } from 'class-validator';
import {
  allFormats,
  Current,
  Field,
  LinkTo,
  Loader,
  Resource,
  Transition,
} from 'nestjs-hypermedia';
import { libraryApp, restock } from '../support/library.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

const API = TYPES['json-api'];

@Resource({ version: 'revision' })
class Maker {}

@Resource()
class Gadget {
  @LinkTo(() => Maker) maker: number;
}

class Setting {
  @IsString() value: string;
}

class Edit {
  @ValidateNested({ each: true }) @Type(() => Setting) settings: Setting[];
  @Field({ type: 'date' }) @Allow() built: Date;
  @Allow() weight;
}

let thrown;
let received;

@Resource(Gadget)
@Controller({ path: 'gadgets', version: '1' })
class Gadgets {
  @Loader() load() {
    const built = new Date('2026-09-01T00:00:00Z');
    return { id: 1, maker: 2, settings: [{ value: 'on' }], built, weight: 1.5 };
  }
  @Get('varied') @Transition() varied(@Res({ passthrough: true }) response) {
    response.header('Vary', 'Cookie');
    return { id: 1 };
  }
  @Get('newest') @Transition() newest() {
    return null;
  }
  @Post('throws') @Transition() throws() {
    throw thrown;
  }
  @Get(':id') @Transition() show(@Current() gadget) {
    return gadget;
  }
  @Put(':id') @Transition() edit(@Current() gadget, @Body() edit: Edit) {
    received = edit;
    return gadget;
  }
}

@Resource(Maker)
@Controller({ path: 'makers', version: '1' })
class Makers {
  @Loader() load() {
    return { id: 2, revision: 1 };
  }
  @Get(':id') @Transition() show(@Current() maker) {
    return maker;
  }
  @Put(':id') @Transition() save() {}
  @Put(':id/logo') @Transition() brand() {}
  @Put(':id/tags/:tag') @Transition({ params: { tag: () => 'new' } }) tag() {}
}

onPlatforms((platform) => {
  const start = (options = {}, setup?) =>
    serve(platform, {
      controllers: [Gadgets, Makers],
      options: { formats: allFormats(), ...options },
      setup(app) {
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }));
        setup?.(app);
      },
    });
  let [server, books] = [];
  beforeAll(async () => ([server, books] = [await start(), await serve(platform, libraryApp())]));
  beforeEach(restock);
  const fail = async (accept, body, status) => {
    thrown = new HttpException(body, status);
    return (await server.call('/gadgets/throws', { method: 'POST', accept })).json;
  };

  describe('RFC 9110', () => {
    it.each([undefined, 'hal'])(
      'varies by Accept after a handler sets Vary (%s)',
      async (accept) => {
        expect((await server.get('/gadgets/varied', accept)).headers.vary).toBe('Cookie, Accept');
      },
    );

    it.each([
      [{ type: VersioningType.HEADER, header: 'X-Version' }, 'X-Version'],
      [{ type: VersioningType.MEDIA_TYPE, key: 'v=' }, 'Accept'],
    ])('varies the documents about the API by the version in %j', async (versioning, name) => {
      const versioned = await start({}, (app) => app.enableVersioning(versioning));
      const { status, headers } = await versioned.get('/reference/formats/hydra');
      expect([status, headers.vary]).toEqual([200, name]);
    });

    it.each([undefined, 'hal'])('gives the 304 to a HEAD no false length (%s)', async (accept) => {
      const { etag, 'content-length': length } = (await server.get('/makers/2', accept)).headers;
      const { status, headers } = await server.call('/makers/2', {
        method: 'HEAD',
        accept,
        headers: { 'if-none-match': etag },
      });
      expect([status, headers.etag, headers['content-length'] ?? length]).toEqual([
        304,
        etag,
        length,
      ]);
    });

    it.each([
      ['/makers/2', 412],
      ['/gadgets/1', 412],
      ['/makers/2/logo', 200],
      ['/makers/2/tags/new', 200],
    ])('answers If-None-Match: * on PUT %s by %d', async (path, status) => {
      const headers = { 'if-none-match': '*' };
      expect((await server.call(path, { method: 'PUT', headers })).status).toBe(status);
    });

    it('lets the most specific language range decide', async () => {
      const languages = ['en', 'en-GB', 'zh', 'zh-Hant'];
      const translating = await start({ languages, translate: (text) => text });
      const chosen = async (header) =>
        (await translating.get('/makers/2', 'hal', { 'accept-language': header })).headers[
          'content-language'
        ];
      expect(await Promise.all(['en-GB, en;q=0', '*, en;q=0.1', 'zh-Hant-TW'].map(chosen))).toEqual(
        ['en-GB', 'zh', 'zh-Hant'],
      );
    });

    it('skips the empty elements of Forwarded', async () => {
      const trusting = await start({ trustProxy: true });
      const { json } = await trusting.get('/makers/2', 'hal', {
        forwarded: ', proto=https;host=a.test',
      });
      expect(json._links.self.href).toBe('https://a.test/makers/2');
    });
  });

  describe('RFC 9457', () => {
    const own = {
      type: 'https://a.test/out-of-credit',
      title: 'Out of credit',
      detail: 'It costs 50.',
      instance: '/payments/9',
    };

    it('keeps the problem details that the app throws', async () => {
      expect(await fail('hal', own, 403)).toEqual({ ...own, status: 403 });
      expect((await fail('json-api', own, 403)).errors[0].detail).toBe(own.detail);
    });

    it('takes no word for a type, and has the status for a title without one', async () => {
      expect(await fail('hal', { type: 'credit', title: 'Mine', instance: 7 }, 403)).toMatchObject({
        type: 'about:blank',
        title: 'Forbidden',
        instance: `${server.url}/gadgets/throws`,
      });
    });

    it.each(['depth', 'other'])('does not point into the body for ?%s=x', async (name) => {
      expect((await books.get(`/books?${name}=x`, 'hal')).json.errors).toEqual([
        { field: name, parameter: name, detail: expect.any(String) },
      ]);
    });

    it('writes a pointer as a URI fragment', async () => {
      const { json } = await books.call('/books', {
        method: 'POST',
        accept: 'hal',
        headers: { 'content-type': API },
        body: { data: { type: 'book', relationships: { 'é x': {} } } },
      });
      expect(json.errors[0].pointer).toBe('#/data/relationships/%C3%A9%20x');
    });

    it('keeps the app’s own errors member in Collection+JSON and Hydra', async () => {
      const body = { message: 'Taken', errors: ['name'] };
      expect((await fail('collection-json', body, 409)).collection.error.errors).toEqual(['name']);
      expect((await fail('hydra', body, 409)).errors).toEqual(['name']);
    });
  });

  describe('JSON:API', () => {
    it.each([
      [`${API}; charset=utf-8, */*`, 406],
      [`${API}; ext="https://a.test/x", application/*;q=0.1`, 406],
      [`${API}; charset=utf-8, application/json`, 200],
      [`${API}; charset=utf-8; q=0, */*`, 200],
    ])('answers Accept: %s with %d', async (accept, status) => {
      expect((await books.get('/books', accept)).status).toBe(status);
    });

    it('has a self link that gives the same document', async () => {
      const { json } = await books.get('/books/2?include=chapters&fields[book]=title', API);
      expect((await books.get(json.links.self, API)).json).toEqual(json);
      expect(json.links.self).not.toMatch(/[[\]]/);
      expect(json.data.links.self).toBe(`${books.url}/books/2`);
    });

    it.each(['page[size]', 'page[limit]', 'page[number]', 'filter[size]', 'size', 'depth'])(
      'names the parameter %s as it was sent',
      async (parameter) => {
        const { errors } = (await books.get(`/books?${parameter}=x`, API)).json;
        expect(errors.map((it) => it.source)).toEqual([{ parameter }]);
      },
    );

    it('has no pointer where no document was sent', async () => {
      const { errors } = (await books.call('/books', { method: 'POST', accept: API })).json;
      expect(errors).toEqual([{ status: '400', title: 'Bad Request', detail: expect.any(String) }]);
    });

    it('has null for data where there is no resource', async () => {
      const { data, meta } = (await server.get('/gadgets/newest', API)).json;
      expect([data, meta.transitions.map((it) => it.rel)]).toEqual([
        null,
        expect.arrayContaining(['varied', 'throws']),
      ]);
    });
  });

  describe('Hydra', () => {
    it('documents a link under the term that it is written with', async () => {
      const { json } = await server.get('/reference/formats/hydra');
      const gadget = json['hydra:supportedClass'].find((it) => it['hydra:title'] === 'Gadget');
      const [term] = gadget['hydra:supportedProperty']
        .map((it) => it['hydra:property'])
        .filter((it) => it['@type'] === 'hydra:Link')
        .map((it) => it['@id'].split('#')[1]);
      expect((await server.get('/gadgets/1', 'hydra')).json[term]).toEqual({
        '@id': `${server.url}/makers/2`,
      });
    });

    it('does not link to documentation whose URL is unknown', async () => {
      const prefixed = await start({}, (app) => app.setGlobalPrefix(':tenant'));
      const { status, headers, text } = await prefixed.call('/a/gadgets/1', {
        method: 'PUT',
        accept: 'hydra',
        body: '{',
      });
      expect(status).toBe(400);
      expect(`${headers.link ?? ''}${text}`).not.toContain('undefined');
    });
  });

  it('labels a problem as one, in a format that has its own type and no errors', async () => {
    const headers = () => ({ 'Content-Type': 'text/plain; charset=utf-8' });
    const text = { name: 'text', mediaTypes: ['text/plain'], headers, write: () => '' };
    const own = await serve(platform, libraryApp({ formats: [text] }));
    const { status, type } = await own.get('/books/999', 'text/plain');
    expect([status, type]).toEqual([404, 'application/problem+json']);
  });

  describe('Ion', () => {
    const form = async () => (await server.get('/gadgets/1', 'ion')).json.edit;

    it('has a form that can be submitted as it is', async () => {
      const { href, method, value } = await form();
      const body = Object.fromEntries(value.map((it) => [it.name, it.value]));
      const { status } = await server.call(href, { method, accept: 'ion', body });
      expect([status, received?.settings]).toEqual([200, [{ value: 'on' }]]);
    });

    it('has values that fit their types', async () => {
      expect((await form()).value.slice(1)).toMatchObject([
        { name: 'built', type: 'date', value: '2026-09-01' },
        { name: 'weight', type: 'number', value: 1.5 },
      ]);
    });
  });
});
