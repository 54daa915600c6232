import { Controller, Get, Module } from '@nestjs/common';
import { atom, HypermediaModule, Resource, Transition } from 'nestjs-hypermedia';

@Resource({ atom: { title: 'headline', author: (story: Story) => story.writer.name } })
class Story {
  headline!: string;
  writer!: { name: string };
}

@Resource(Story)
@Controller('stories')
class StoriesController {
  @Get()
  @Transition()
  list() {
    return [{ id: 1, headline: 'News', writer: { name: 'The desk' } }];
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false, formats: [atom()] })],
  controllers: [StoriesController],
})
export class FeedModule {}
