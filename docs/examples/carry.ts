import { Controller, Get, Module, Query } from '@nestjs/common';
import { Carried, HypermediaModule, represent, Resource, Transition } from 'nestjs-hypermedia';

@Resource()
class Post {}

@Resource(Post)
@Controller('posts')
class PostsController {
  private readonly posts = [{ id: 1 }];

  @Get()
  @Transition()
  search(@Query('q') q?: string) {
    return represent(this.posts, { carry: { context: q } });
  }

  @Get(':id')
  @Transition()
  show(@Carried('tf') tf?: string, @Carried('context') context?: string) {
    return { id: 1, text: tf === 'plain' ? 'Hi' : '<b>Hi</b>', foundBy: context };
  }
}

@Module({
  imports: [
    HypermediaModule.forRoot({
      guess: false,
      carry: { tf: { title: 'Text format', options: ['html', 'plain'] }, context: {} },
    }),
  ],
  controllers: [PostsController],
})
export class CarryModule {}
