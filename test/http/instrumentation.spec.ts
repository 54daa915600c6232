import { ClassSerializerInterceptor, Controller, Get, Post, Scope } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Note {
  id = 1;
  @Exclude() isDraft = true;
}

function controllerIn(scope) {
  @Resource(Note)
  @Controller({ path: 'notes', scope })
  class NotesController {
    @Loader()
    load() {
      return new Note();
    }

    @Get()
    @Transition()
    list() {
      return [new Note()];
    }

    @Get(':id')
    @Transition()
    show(@Current() note: Note) {
      return note;
    }

    @Post(':id/publish')
    @Transition({ when: (note: Note) => note.isDraft })
    publish() {}

    @Post(':id/burn')
    @Transition({ allow: () => false })
    burn() {}
  }
  return NotesController;
}

function wrap(method, name) {
  function wrapper(...args) {
    return method.apply(this, args);
  }
  for (const key of Reflect.getMetadataKeys(method))
    Reflect.defineMetadata(key, Reflect.getMetadata(key, method), wrapper);
  return Object.defineProperty(wrapper, 'name', { value: name });
}

const MEMBERS = ['list', 'show', 'publish', 'burn'];
const tracers = {
  'when they are read, as @nestjs/observe does': (instance) =>
    new Proxy(instance, {
      get: (it, key) => (MEMBERS.includes(key) ? wrap(it[key], key) : it[key]),
    }),
  'at once, without their names': (instance) =>
    Object.assign(
      instance,
      Object.fromEntries(MEMBERS.map((key) => [key, wrap(instance[key], '')])),
    ),
};

onPlatforms((platform) => {
  describe.each(Object.keys(tracers))('with handlers that are wrapped %s', (tracer) => {
    it.each(['DEFAULT', 'REQUEST'])(
      'rules hold and links are made in the scope %s',
      async (scope) => {
        const controller = controllerIn(Scope[scope]);
        const instanceDecorator = (it) => (it instanceof controller ? tracers[tracer](it) : it);
        const server = await serve(platform, {
          controllers: [controller],
          appOptions: { instrument: { instanceDecorator } },
          setup: (app) =>
            app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector))),
        });
        expect((await server.call('/notes/1/burn', { method: 'POST' })).status).toBe(403);
        expect((await server.get('/notes/1')).json).toEqual({ id: 1 });
        const [item] = (await server.get('/notes', 'hal')).json._embedded.item;
        expect([item.id, item.isDraft, Object.keys(item._links).sort()]).toEqual([
          1,
          undefined,
          ['collection', 'publish', 'self'],
        ]);
      },
    );
  });
});
