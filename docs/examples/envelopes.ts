import { Controller, Get, Module, NotFoundException, Param, Query } from '@nestjs/common';
import { HypermediaModule, Resource, Transition } from 'nestjs-hypermedia';

@Resource({ id: 'slug' })
export class Article {
  slug!: string;
}

const articles: Article[] = ['a', 'b', 'c', 'd', 'e'].map((slug) => ({ slug }));

@Resource(Article)
@Controller('articles')
class ArticlesController {
  @Get()
  @Transition({
    result: { items: 'articles', total: 'articlesCount' },
    pageKeys: { offset: 'offset', size: 'limit' },
  })
  findAll(@Query('offset') offset: string = '0', @Query('limit') limit: string = '2') {
    const found = articles.slice(Number(offset), Number(offset) + Number(limit));
    return { articles: found, articlesCount: articles.length };
  }

  @Get('search')
  @Transition()
  search(@Query('page') page: string = '1', @Query('take') take: string = '2') {
    const data = articles.slice((Number(page) - 1) * Number(take), Number(page) * Number(take));
    return { data, meta: { page: Number(page), take: Number(take), itemCount: articles.length } };
  }

  @Get(':slug')
  @Transition({ result: 'article' })
  findOne(@Param('slug') slug: string) {
    const article = articles.find((it) => it.slug === slug);
    if (!article) throw new NotFoundException();
    return { article };
  }
}

@Module({
  imports: [
    HypermediaModule.forRoot({
      guess: false,
      result: { items: 'data', page: 'meta.page', size: 'meta.take', total: 'meta.itemCount' },
      pageKeys: { size: 'take' },
    }),
  ],
  controllers: [ArticlesController],
})
export class EnvelopesModule {}
