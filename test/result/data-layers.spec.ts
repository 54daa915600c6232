import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { DataTypes, Model, Sequelize } from 'sequelize';
import { DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { dataLayer, LAYERS, RELATIONS, userOf } from '../support/data-layers.js';
import { INTERCEPTORS } from '../support/serializers.js';
import { onPlatforms, serve } from '../support/server.js';

onPlatforms((platform) => {
  async function start(name, setup?) {
    const layer = await dataLayer(name);
    const answer = { value: undefined };
    @Resource(layer.Post)
    @Controller('posts')
    class Posts {
      @Get() @Transition() list(@Query('load') load = '') {
        return layer.find(load.split(',').filter(Boolean));
      }
      @Post() @Transition() create() {
        return answer.value;
      }
      @Get(':id') @Transition() show() {}
      @Post(':id/close') @Transition({ from: 'open' }) async close() {
        return (await layer.find([]))[0];
      }
      @Post(':id/reopen') @Transition({ from: 'closed' }) reopen() {}
    }
    @Resource(layer.User)
    @Controller('users')
    class Users {
      @Get(':id') @Transition() show(@Param('id') id, @Query('load') load = '') {
        return layer.findUser(Number(id), load.split(',').filter(Boolean));
      }
    }
    const server = await serve(platform, { controllers: [Posts, Users], setup });
    const urlOf = (path, id) => `${server.url}/${path}/${layer.idOf(id)}`;
    return { ...server, layer, answer, urlOf };
  }

  describe.each(LAYERS)('%s', (name) => {
    it('gives each post its links and actions, and follows loaded relations', async () => {
      const { read, urlOf, logs } = await start(name);
      const { items } = await read('siren', `/posts?load=${RELATIONS}`);
      expect(
        items
          .map((it) =>
            [it.href('self'), it.href('linked'), it.embedded.embedded?.[0].href('self')].concat(
              Object.keys(it.actions),
            ),
          )
          .slice(0, 2),
      ).toEqual(
        [1, 2].map((id) => [
          urlOf('posts', id),
          urlOf('users', userOf(id, 'linked')),
          urlOf('users', userOf(id, 'embedded')),
          'close',
        ]),
      );
      expect(logs.warn).toEqual([expect.stringContaining('not enforced')]);
    });

    it('links what is not loaded by the id that it has, and starts no query', async () => {
      const { read, get, urlOf, layer } = await start(name);
      const queriesOf = async (run) => {
        const before = layer.queries?.length ?? 0;
        return [await run(), (layer.queries?.length ?? 0) - before];
      };
      const [, usual] = await queriesOf(() => get('/posts'));
      const [{ items }, ours] = await queriesOf(() => read('hal', '/posts'));
      expect(ours).toBe(usual);
      const hasIds = !/TypeORM|Sequelize/.test(name);
      expect([items[0].href('linked'), items[0].href('embedded'), items[0].embedded]).toEqual([
        hasIds || name === 'lazy TypeORM' ? urlOf('users', userOf(1, 'linked')) : undefined,
        hasIds ? urlOf('users', userOf(1, 'embedded')) : undefined,
        {},
      ]);
    });

    it('is the resource in the answer to an action too', async () => {
      const { read, urlOf } = await start(name);
      const post = await read('hal', `${urlOf('posts', 1)}/close`, { method: 'POST' });
      expect(post.href('self')).toBe(urlOf('posts', 1));
    });

    it('keeps the status and the data of a message or a partial row', async () => {
      const { call, answer, url } = await start(name);
      for (const [value, location] of [
        [{ message: 'created' }, undefined],
        [{ id: 5, name: 'Ann' }, `${url}/posts/5`],
      ]) {
        answer.value = value;
        for (const accept of [undefined, 'hal']) {
          const { status, json, headers } = await call('/posts', { method: 'POST', accept });
          expect([status, { ...json, _links: undefined }, headers.location]).toEqual([
            201,
            value,
            location,
          ]);
        }
      }
    });
  });

  it('masks and hides in a Sequelize model as Nest’s serializer does', async () => {
    const { get, read } = await start('Sequelize', INTERCEPTORS.stock);
    const [plain] = (await get('/posts?load=plain')).json;
    expect(plain).toMatchObject({ card: '****', plain: { card: '****' } });
    expect((await read('hal', '/posts?load=plain')).items[0].data).toEqual(plain);
  });

  it('links an ObjectId that Nest’s serializer has turned into bytes', async () => {
    const { read, urlOf } = await start('lean Mongoose', INTERCEPTORS.stock);
    const [post] = (await read('hal', '/posts')).items;
    expect([post.href('embedded'), post.embedded]).toEqual([
      urlOf('users', userOf(1, 'embedded')),
      {},
    ]);
  });

  it('reads a MikroORM Collection if it is initialized, and only then', async () => {
    const { read, urlOf } = await start('MikroORM');
    const posts = [2, 3].map((id) => urlOf('posts', id));
    expect((await read('hal', '/users/22?load=posts')).links.posts).toEqual(posts);
    const { drafts } = (await read('hal', '/users/32?load=drafts')).embedded;
    expect(drafts.map((it) => it.href('close'))).toEqual(posts.map((it) => `${it}/close`));
    expect((await read('hal', '/users/22')).offers).toEqual(['self', 'show']);
  });

  it('warns of a lazy relation without a column for its id, and never reads it', async () => {
    @Resource()
    @Entity('notes')
    class Note {
      @PrimaryColumn('int') id;
      @LinkTo(() => Note) @ManyToOne(() => Note, { lazy: true }) parent;
    }
    const database = await new DataSource({
      type: 'sqljs',
      entities: [Note],
      synchronize: true,
    }).initialize();
    await database.query('INSERT INTO notes VALUES (1, 1)');
    const note = await database.manager.findOneBy(Note, { id: 1 });
    await database.destroy();
    @Resource(Note)
    @Controller('notes')
    class Notes {
      @Get(':id') @Transition() show() {
        return note;
      }
      @Post(':id/move/:parent') @Transition() move() {}
    }
    const server = await serve(platform, { controllers: [Notes] });
    expect((await server.read('hal', '/notes/1')).offers).toEqual(['self']);
    expect(Object.keys(note)).toEqual(['id']);
    expect(server.logs.warn).toContainEqual(expect.stringMatching(/Note\.parent .* not loaded/));
  });
});

it('takes a Sequelize model’s primary key for its id', async () => {
  @Resource()
  class Customer extends Model {}
  Customer.init(
    { idCustomer: { type: DataTypes.INTEGER, primaryKey: true } },
    { sequelize: new Sequelize({ dialect: 'postgres' }) },
  );
  @Resource(Customer)
  @Controller('customers')
  class Customers {
    @Get() @Transition() list() {
      return [Customer.build({ idCustomer: 4 })];
    }
    @Get(':id') @Transition() show() {}
  }
  const { read, url, logs } = await serve('fastify', { controllers: [Customers] });
  const { items } = await read('hal', '/customers');
  expect([items[0].href('self'), logs.warn]).toEqual([`${url}/customers/4`, []]);
});
