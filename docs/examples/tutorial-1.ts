import { Controller, Get, NotFoundException, Param } from '@nestjs/common';
import { Expose } from 'class-transformer';
import { Resource, Transition } from 'nestjs-hypermedia';

import { Module } from '@nestjs/common';
import { allFormats, HypermediaModule } from 'nestjs-hypermedia';

@Resource()
export class Article {
  @Expose() id!: number;
  @Expose() title!: string;
  @Expose() status!: string;
}

@Resource(Article)
@Controller('articles')
export class ArticlesController {
  private readonly articles: Article[] = [{ id: 1, title: 'Hello', status: 'draft' }];

  @Get()
  @Transition()
  list() {
    return this.articles;
  }

  @Get(':id')
  @Transition()
  show(@Param('id') id: string) {
    const article = this.articles.find((it) => String(it.id) === id);
    if (!article) throw new NotFoundException();
    return article;
  }
}

@Module({
  imports: [
    HypermediaModule.forRoot({
      guess: false,
      strict: true,
      formats: allFormats(),
      entryPoint: '/',
      reference: true,
    }),
  ],
  controllers: [ArticlesController],
})
export class AppModule {}
