import * as common from '@nestjs/common';
import { Controller, Get, Post, SerializeOptions, UseInterceptors } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { map } from 'rxjs';
import { z } from 'zod';
import { describeOnNest12 } from '../support/nest-version.js';
import { onPlatforms, serve } from '../support/server.js';

const { StandardSchemaSerializerInterceptor: Serializer } = common;
const OTHER = { intercept: (_, next) => next.handle().pipe(map((it) => it)) };
const SHOWN = z.object({ id: z.number(), status: z.string(), note: z.string().nullish() });

onPlatforms((platform) => {
  async function start({ schema, listed = schema, interceptors, declared }) {
    @Resource({ state: 'status', schema: declared })
    class Claim {
      @Exclude() pin: string;
    }
    const claim = { id: 1, status: 'closed', note: null, secret: 's' };
    @Resource(Claim)
    @Controller('claims')
    @UseInterceptors(...interceptors)
    class Claims {
      @Loader() load() {
        return claim;
      }
      @Get() @SerializeOptions({ schema: listed }) @Transition() list() {
        return [claim];
      }
      @Get(':id') @SerializeOptions({ schema }) @Transition() show(@Current() it) {
        return it;
      }
      @Post(':id/close') @Transition({ from: 'open', to: 'closed' }) close() {}
    }
    const options = { reference: true, strict: true, guess: false };
    const { call, get } = await serve(platform, { controllers: [Claims], options });
    const [{ properties }] = (await get('/reference/outline')).json.resources;
    return {
      named: properties.map((it) => `${it.name}${it.isOptional ? '?' : ''} ${it.valueType}`),
      state: (await call('/claims/1/close', { method: 'POST' })).json.state,
      data: (await get('/claims/1', 'siren')).json.properties,
    };
  }

  it('names the properties of a resource’s `schema`, whatever interceptors there are', async () => {
    const declared = SHOWN.extend({ pin: z.string() });
    expect((await start({ declared, interceptors: [OTHER] })).named).toEqual([
      'id number',
      'status string',
      'note? string',
    ]);
  });

  describeOnNest12('Nest’s schema serializer', () => {
    const interceptors = [Serializer];

    it('tells the properties, and lets a 409 name the state', async () => {
      expect(await start({ schema: SHOWN, interceptors })).toEqual({
        named: ['id number', 'status string', 'note? string'],
        state: 'closed',
        data: { id: 1, status: 'closed', note: null },
      });
    });

    it('has no property named that one route leaves out', async () => {
      const { named } = await start({
        schema: SHOWN,
        listed: SHOWN.omit({ note: true }),
        interceptors,
      });
      expect(named).toEqual(['id number', 'status string']);
    });

    it.each([
      ['leaves out', SHOWN.omit({ status: true })],
      ['masks', SHOWN.extend({ status: z.string().overwrite(() => 'x') })],
    ])('keeps a state from a 409 that the self route’s schema %s', async (_name, schema) => {
      expect((await start({ schema, interceptors })).state).toBeUndefined();
    });

    it('tells nothing beside an interceptor of the app’s', async () => {
      const { named, state } = await start({ schema: SHOWN, interceptors: [OTHER, Serializer] });
      expect([named, state]).toEqual([[], undefined]);
    });
  });
});
