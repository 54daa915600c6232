import { Controller, Get } from '@nestjs/common';
import { Exclude, Expose, Transform } from 'class-transformer';
import { Embed, Resource, Transition } from 'nestjs-hypermedia';
import { make } from '../support/read.js';
import { INTERCEPTORS } from '../support/serializers.js';
import { onPlatforms, serve } from '../support/server.js';

// As in a bundle: the copy of the rules that the library reads is not the one that decorators write.
jest.mock('class-transformer/cjs/index.js', () => {
  let copy;
  jest.isolateModules(() => (copy = jest.requireActual('class-transformer/cjs/index.js')));
  return copy;
});

@Resource()
@Exclude()
class Card {
  @Expose() id;
  @Expose({ name: 'last' }) @Transform(({ value }) => value.slice(-2)) number;
}

@Resource()
class User {
  @Exclude() hash;
  @Expose({ groups: ['admin'] }) salary;
  @Embed(() => Card) card;
}

onPlatforms((platform) => {
  async function show(build, setup) {
    @Resource(User)
    @Controller('users')
    class Users {
      @Get(':id') @Transition() show() {
        const card = build(Card, { id: 2, number: '4142', pin: 'SECRET' });
        return build(User, { id: 1, name: 'Ada', hash: 'SECRET', salary: 'SECRET', card });
      }
    }
    const server = await serve(platform, { controllers: [Users], setup });
    const user = await server.read('hal', '/users/1');
    expect(server.logs.warn).toEqual([expect.stringContaining('rules cannot be read')]);
    return [user.data, user.embedded.card[0].data];
  }

  describe('where class-transformer’s rules cannot be read', () => {
    it('shows what the serializer sends', async () => {
      expect(await show(make, INTERCEPTORS.stock)).toEqual([
        { id: 1, name: 'Ada' },
        { id: 2, last: '42' },
      ]);
    });

    it.each([
      ['instances without a serializer', make, INTERCEPTORS.none],
      ['rows', (_type, row) => row, INTERCEPTORS.stock],
    ])('still hides in %s', async (_name, build, setup) => {
      expect(await show(build, setup)).toEqual([
        { id: 1, name: 'Ada' },
        { id: 2, number: '4142' },
      ]);
    });
  });
});
