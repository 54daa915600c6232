import * as mikro from '@mikro-orm/libsql';
import { Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import { Exclude, Expose, Transform } from 'class-transformer';
import mongoose from 'mongoose';
import { Embed, LinkTo, Resource } from 'nestjs-hypermedia';
import * as sequelize from 'sequelize-typescript';
import * as typeorm from 'typeorm';
import { make } from './read.js';

/*
 * The same posts and users in each data layer. A post has three users: `plain` has no decorator,
 * `linked` has `@LinkTo`, and `embedded` has `@Embed`. Each layer gives `{ Post, User, idOf, find }`,
 * where `find(loaded)` reads all posts with those relations loaded.
 *
 * Every value is a marker. `SHOWN` ones are hidden by nothing, a `SECRET` by the layer's usual means, a
 * `CARD` by a `@Transform`, and a `TOKEN` only by a hook or interceptor, if the app has one.
 */

export const RELATIONS = ['plain', 'linked', 'embedded'];
const POSTS = [1, 2, 3];

const values = (id) => ({
  name: `SHOWN é${id}`,
  secret: `SECRET é${id}`,
  card: `CARD é${id}`,
  token: `TOKEN é${id}`,
});
/** The user in a post's relation. Two posts share theirs. */
export const userOf = (post, relation) =>
  10 * (RELATIONS.indexOf(relation) + 1) + Math.min(post, 2);
const USERS = [...new Set(POSTS.flatMap((id) => RELATIONS.map((it) => userOf(id, it))))];
const related = (id, each) =>
  Object.fromEntries(RELATIONS.map((it) => [it, each(userOf(id, it), it)]));
const post = (id) => ({ ...values(id), status: 'open' });
const Masked = () => Transform(({ value }) => value && '****');
const options = { state: 'status' };

function classes(build) {
  @Resource()
  class User {
    @Exclude() secret;
    @Masked() card;
  }
  @Resource(options)
  class Post {
    @Exclude() secret;
    @Masked() card;
    @LinkTo(() => User) linked;
    @Embed(() => User) embedded;
  }
  const user = (id) => build(User, { id, ...values(id) });
  const find = (loaded) =>
    POSTS.map((id) =>
      build(Post, {
        id,
        ...post(id),
        at: new Date(0),
        ...related(id, (it, key) => (loaded.includes(key) ? user(it) : it)),
      }),
    );
  return { Post, User, find };
}

function privateState() {
  @Resource()
  @Exclude()
  class User {
    #state;
    constructor(state) {
      this.#state = state;
    }
    get id() {
      return this.#state.id;
    }
    get secret() {
      return this.#state.secret;
    }
    toJSON() {
      const { id, name, token } = this.#state;
      return { id, name, token };
    }
  }
  for (const key of ['id', 'name', 'token']) Expose()(User.prototype, key);

  @Resource(options)
  class Post {
    #state;
    constructor(state) {
      this.#state = state;
    }
    get id() {
      return this.#state.id;
    }
    get status() {
      return this.#state.status;
    }
    @LinkTo(() => User) get linked() {
      return this.#state.linked;
    }
    @Embed(() => User) get embedded() {
      return this.#state.embedded;
    }
    toJSON() {
      return { ...this.#state, secret: undefined, card: undefined };
    }
  }
  const user = (id) => new User({ id, ...values(id) });
  const find = (loaded) =>
    POSTS.map(
      (id) =>
        new Post({
          id,
          ...post(id),
          ...related(id, (it, key) => (loaded.includes(key) ? user(it) : it)),
        }),
    );
  return { Post, User, find };
}

async function withTypeOrm(lazy) {
  const { Column, Entity, JoinColumn, ManyToOne, PrimaryColumn } = typeorm;
  const To = () => ManyToOne(() => User, { lazy, createForeignKeyConstraints: false });
  class Base {
    @PrimaryColumn('int') id;
    @Column('text') name;
    @Column('text') @Exclude() secret;
    @Column('text') @Masked() card;
    @Column('text') token;
  }
  @Resource()
  @Entity('users')
  class User extends Base {}
  @Resource(options)
  @Entity('posts')
  class Post extends Base {
    @Column('text') status;
    @Column('int') linkedId;
    @To() plain;
    @To() @JoinColumn({ name: 'linkedId' }) @LinkTo(() => User) linked;
    @To() @Embed(() => User) embedded;
  }
  const queries = [];
  const logger = {
    logQuery: (it) => queries.push(it),
    logQueryError() {},
    logSchemaBuild() {},
    log() {},
  };
  const settings = { type: 'sqljs', entities: [User, Post], synchronize: true, logger };
  const database = await new typeorm.DataSource(settings).initialize();
  await database.manager.insert(
    User,
    USERS.map((id) => ({ id, ...values(id) })),
  );
  for (const id of POSTS) {
    const row = {
      id,
      ...post(id),
      ...Object.fromEntries(RELATIONS.map((it) => [`${it}Id`, userOf(id, it)])),
    };
    const columns = Object.keys(row);
    await database.query(
      `INSERT INTO posts (${columns}) VALUES (${columns.map(() => '?')})`,
      Object.values(row),
    );
  }
  const find = (loaded) =>
    database.manager.find(Post, {
      relations: Object.fromEntries(loaded.map((it) => [it, true])),
      order: { id: 'ASC' },
    });
  return { Post, User, find, queries, close: () => database.destroy() };
}

function withMongoose(isLean) {
  const transform = (_document, json) => ({ ...json, secret: undefined });
  const Ref = () => Prop({ type: mongoose.Schema.Types.ObjectId, ref: 'User' });
  class Base {
    @Prop({ type: String }) name;
    @Prop({ type: String }) secret;
    @Prop({ type: String }) card;
    @Prop({ type: String }) token;
  }
  @Resource()
  @Schema({ toJSON: { transform } })
  class User extends Base {}
  @Resource(options)
  @Schema({ toJSON: { transform } })
  class Post extends Base {
    @Prop({ type: String }) status;
    @Ref() plain;
    @Ref() @LinkTo(() => User) linked;
    @Ref() @Embed(() => User) embedded;
  }
  const idOf = (id) => String(id).padStart(24, 'a');
  const key = (id) => new mongoose.Types.ObjectId(idOf(id));
  const own = new mongoose.Mongoose({ autoCreate: false, autoIndex: false });
  // Only the driver's cursor is replaced, so that the real queries and `populate` run without a server.
  const model = (type, rows) => {
    const made = own.model(type.name, SchemaFactory.createForClass(type));
    made.collection.find = async () => ({ toArray: async () => rows() });
    return made;
  };
  model(User, () => USERS.map((id) => ({ _id: key(id), ...values(id) })));
  const posts = model(Post, () =>
    POSTS.map((id) => ({ _id: key(id), ...post(id), ...related(id, key) })),
  );
  return { Post, User, idOf, find: (loaded) => posts.find().populate(loaded).lean(isLean).exec() };
}

function withSequelize() {
  const { BelongsTo, Column, DataType, Model, Sequelize, Table } = sequelize;
  // A class field would shadow the model's accessor, so the decorators are called by hand.
  const decorate = (type, table) => {
    for (const [key, list] of Object.entries(table)) for (const it of list) it(type.prototype, key);
  };
  const text = () => Column(DataType.TEXT);
  const columns = () => ({
    id: [Expose()],
    name: [text(), Expose()],
    secret: [text()],
    card: [text(), Expose(), Masked()],
    token: [text(), Expose()],
  });
  @Resource()
  @Exclude()
  @Table({ modelName: 'User' })
  class User extends Model {}
  @Resource(options)
  @Exclude()
  @Table({ modelName: 'Post' })
  class Post extends Model {}
  const to = (as) => [BelongsTo(() => User, { as, foreignKey: `${as}Id` }), Expose()];
  decorate(User, columns());
  decorate(Post, {
    ...columns(),
    status: [text(), Expose()],
    plain: to('plain'),
    linked: [...to('linked'), LinkTo(() => User)],
    embedded: [...to('embedded'), Embed(() => User)],
  });
  // It never connects.
  new Sequelize({ dialect: 'postgres', models: [User, Post] });
  const find = (loaded) =>
    POSTS.map((id) =>
      Post.build(
        {
          id,
          ...post(id),
          ...related(id, (it, key) =>
            loaded.includes(key) ? { id: it, ...values(it) } : undefined,
          ),
        },
        { include: loaded },
      ),
    );
  return { Post, User, find };
}

async function withMikroOrm() {
  const { Collection, Entity, ManyToOne, MikroORM, OneToMany, PrimaryKey, Property } = mikro;
  const Text = (more?) => Property({ type: 'text', ...more });
  const To = (ref) => ManyToOne(() => User, { ref });
  @Entity({ abstract: true })
  class Base {
    @PrimaryKey({ type: 'int' }) id;
    @Text() name;
    @Text({ hidden: true }) @Exclude() secret;
    @Text({ serializer: () => '****' }) @Masked() card;
    @Text() token;
  }
  @Resource()
  @Entity()
  class User extends Base {
    @OneToMany(() => Post, 'linked') @LinkTo(() => [Post]) @Exclude() posts = new Collection(this);
    @OneToMany(() => Post, 'embedded') @Embed(() => [Post]) drafts = new Collection(this);
  }
  @Resource(options)
  @Entity()
  class Post extends Base {
    @Text() status;
    @To(false) plain;
    @To(true) @LinkTo(() => User) linked;
    @To(true) @Embed(() => User) embedded;
  }
  const queries = [];
  const orm = await MikroORM.init({
    entities: [Base, User, Post],
    dbName: ':memory:',
    debug: ['query'],
    logger: (it) => queries.push(it),
  });
  await orm.schema.createSchema();
  await orm.em.fork().insertMany(
    User,
    USERS.map((id) => ({ id, ...values(id) })),
  );
  await orm.em.fork().insertMany(
    Post,
    POSTS.map((id) => ({ id, ...post(id), ...related(id, (it) => it) })),
  );
  const find = (populate) => orm.em.fork().findAll(Post, { populate, orderBy: { id: 'asc' } });
  const findUser = (id, populate) => orm.em.fork().findOneOrFail(User, id, { populate });
  return { Post, User, find, findUser, queries, close: () => orm.close() };
}

const MAKERS = {
  rows: () => classes((_type, row) => row),
  instances: () => classes(make),
  'private state': privateState,
  TypeORM: () => withTypeOrm(false),
  'lazy TypeORM': () => withTypeOrm(true),
  Mongoose: () => withMongoose(false),
  'lean Mongoose': () => withMongoose(true),
  Sequelize: withSequelize,
  MikroORM: withMikroOrm,
};

export const LAYERS = Object.keys(MAKERS);

const made = new Map();
afterAll(() => Promise.all([...made.values()].map(async (it) => (await it).close?.())));

/** A data layer by its name. It is set up once for each test file. */
export async function dataLayer(name) {
  if (!made.has(name)) made.set(name, MAKERS[name]());
  return { idOf: String, ...(await made.get(name)) };
}
