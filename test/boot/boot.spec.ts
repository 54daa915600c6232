import { Controller, Get, Injectable, Post } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { Embed, hal, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { bootError, create, onPlatforms } from '../support/server.js';

enum Stage {
  Draft,
  Live,
}

class Stranger {}

@Resource()
class Homeless {}

@Resource({ state: 'stage', states: Stage })
class Article {
  @LinkTo(() => Stranger) strangerId;
  @LinkTo(() => Homeless) homelessId;
  @LinkTo(() => undefined) lostId;
  @Embed(() => [Stranger]) strangers;
}

@Resource(Article)
@Controller('articles')
class Articles {
  @Get('a/:id') @Transition() show() {}
  @Get('b/:slug') @Transition() bySlug() {}
  @Post('one') @Transition({ name: 'twin' }) first() {}
  @Post('two') @Transition({ name: 'twin' }) second() {}
  @Post('publish') @Transition({ from: [Stage.Draft, 'Draft'], to: 7 }) publish() {}
  @Post('move/:id')
  @Transition({ params: { key: 'id' }, rel: 'self', returns: () => Stranger })
  move() {}
  @Transition() helper() {}
}

@Controller('loose')
class Loose {
  @Get() index() {}
  @Post() @Transition({ from: 'x' }) go() {}
}

@Resource(Stranger)
@Controller('strangers')
class Strangers {}

@Injectable()
class Service {
  @Transition() work() {}
}

onPlatforms((platform) => {
  let mistakes;
  beforeAll(async () => {
    const message = await bootError(platform, {
      controllers: [Articles, Loose, Strangers],
      providers: [Service],
      options: {
        formats: [hal(), hal({ mediaTypes: ['hal'] })],
        defaultFormat: 'siren',
        entryPoint: 'loose',
        rels: { base: '/rels' },
      },
    });
    mistakes = message.split(/\n +\d+\. /).slice(1);
  });

  it.each([
    ['a duplicate name', /^Articles\.second: .*'twin'.*Articles\.first.*Fix: .*name/s],
    [
      'an ambiguous self route',
      /^Articles\.show and Articles\.bySlug: .*Article.*Fix: .*rel: 'self'/s,
    ],
    [
      'an unknown from',
      /^Articles\.publish: 'Draft' is not a state of Article.*Fix: use one of '0', '1',/s,
    ],
    ['an unknown to', /^Articles\.publish: '7' is not a state/],
    [
      'a link to no resource',
      /^Article\.strangerId: @LinkTo names Stranger.*Fix: put @Resource\(\) on Stranger/s,
    ],
    ['a link to no self route', /^Article\.homelessId: .*no self route.*Fix: .*@Get\(':id'\)/s],
    ['a circular import', /^Article\.lostId: .*circular import/s],
    ['an embed of no resource', /^Article\.strangers: @Embed names Stranger/],
    ['a controller of no resource', /^Strangers: @Resource names Stranger/],
    ['a result of no resource', /^Articles\.move: `returns` names Stranger/],
    ['a self that is no GET', /^Articles\.move: the rel 'self' is reserved for a GET/],
    ['a stray parameter', /^Articles\.move: `params` names 'key'.*Fix: use one of 'id'/s],
    ['@Transition on a non-route', /^Articles\.helper: .*not a route.*Fix: add @Get/s],
    ['@Transition in a provider', /^Service\.work: .*not a route/],
    ['rules without a resource', /^Loose\.go: .*Fix: put @Resource\(Dto\) on Loose/s],
    ['a taken entry point', /^Loose\.index: it answers GET \/loose/],
    ['a repeated format', /two formats claim 'hal'/],
    ['a bad alias', /'hal' is not a media type/],
    ['an unknown default format', /no format 'siren'.*Fix: use one of 'json', 'hal'/s],
    ['a relative rels base', /'\/rels' is not an absolute URL/],
  ])('stops the boot for %s, among all the others', (_name, pattern) => {
    expect(mistakes.filter((it) => pattern.test(it))).toHaveLength(1);
  });

  it('boots once the self route is named', async () => {
    @Resource(Homeless)
    @Controller()
    class Fixed {
      @Get('a/:id') @Transition() show() {}
      @Get('b/:id') @Transition({ rel: 'self' }) other() {}
    }
    expect(await bootError(platform, { controllers: [Fixed] })).toBe('It booted.');
  });
});

describe('a Nest without a private API', () => {
  const FACTORY = '@nestjs/core/router/route-path-factory.js';
  const HOST = '@nestjs/core/helpers/execution-context-host.js';
  const config = ApplicationConfig.prototype;
  const { getGlobalRequestGuards } = config;

  afterEach(() => {
    jest.restoreAllMocks();
    jest.dontMock(FACTORY).dontMock(HOST);
    Object.assign(config, { getGlobalRequestGuards });
  });

  const removeFile = (path) =>
    jest.doMock(path, () => {
      throw new Error(`Cannot find module '${path}'`);
    });
  const renameKey = (old) => {
    const { defineMetadata } = Reflect;
    jest
      .spyOn(Reflect, 'defineMetadata')
      .mockImplementation((key, ...rest) => defineMetadata(key === old ? 'new' : key, ...rest));
  };
  /** The APIs that the boot names. */
  const missing = async () => {
    const message = await create('express', {}).then(
      () => 'It booted.',
      (error) => error.message,
    );
    expect(message).toMatch(/^nestjs-hypermedia supports NestJS 11 and 12\..*\nFix: install/s);
    return message.match(/(?<=^ {2}- ).*/gm);
  };

  it.each([
    [`RoutePathFactory.create() in ${FACTORY}`, () => removeFile(FACTORY)],
    [`ExecutionContextHost in ${HOST}`, () => removeFile(HOST)],
    ['ApplicationConfig.getGlobalRequestGuards()', () => delete config.getGlobalRequestGuards],
    [
      "ApplicationConfig.getGlobalFilters(), returning Nest's own list",
      () => jest.spyOn(config, 'getGlobalFilters').mockImplementation(() => []),
    ],
    ["the metadata key '__guards__'", () => renameKey('__guards__')],
    ["the metadata key 'class_serializer:options'", () => renameKey('class_serializer:options')],
  ])('stops the boot, which names %s', async (name, remove) => {
    remove();
    expect(await missing()).toEqual([name]);
  });

  it('has all that it lacks named at once', async () => {
    removeFile(HOST);
    renameKey('__sse__');
    expect(await missing()).toEqual([
      `ExecutionContextHost in ${HOST}`,
      "the metadata key '__sse__'",
    ]);
  });
});
