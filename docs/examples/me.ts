import { Body, Controller, Get, Module, Patch } from '@nestjs/common';
import {
  Current,
  HypermediaModule,
  Loader,
  Resource,
  Transition,
  type TransitionContext,
} from 'nestjs-hypermedia';

interface Account {
  id: number;
}

@Resource()
class Person {
  id!: number;
  name!: string;
}

@Resource(Person)
@Controller('people')
class PeopleController {
  private readonly people: Person[] = [1, 2].map((id) => ({ id, name: `Person ${id}` }));

  @Loader()
  load({ id }: { id: string }) {
    return this.people.find((person) => String(person.id) === id);
  }

  @Patch('me')
  @Transition({ idFrom: ({ user }: TransitionContext<Account>) => user.id })
  editMe(@Current() me: Person, @Body('name') name: string) {
    return Object.assign(me, { name });
  }

  @Get(':id')
  @Transition()
  show(@Current() person: Person) {
    return person;
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false, strict: true })],
  controllers: [PeopleController],
})
export class MeModule {}
