import { Body, Controller, Get, HttpCode, Post, ValidationPipe } from '@nestjs/common';
import { Expose } from 'class-transformer';
import { Length } from 'class-validator';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';

import { Module } from '@nestjs/common';
import { allFormats, HypermediaModule } from 'nestjs-hypermedia';

@Resource({ state: 'status', states: ['draft', 'submitted', 'published'] })
export class Article {
  @Expose() id!: number;
  @Expose() title!: string;
  @Expose() status!: string;
}

class NewArticle {
  @Length(1, 80) title!: string;
}

@Resource(Article)
@Controller('articles')
export class ArticlesController {
  private readonly articles: Article[] = [{ id: 1, title: 'Hello', status: 'draft' }];

  @Loader()
  load({ id }: { id: string }) {
    return this.articles.find((it) => String(it.id) === id);
  }

  @Get()
  @Transition()
  list() {
    return this.articles;
  }

  @Post()
  @Transition({ to: 'draft' })
  create(@Body(ValidationPipe) { title }: NewArticle) {
    const article = { id: this.articles.length + 1, title, status: 'draft' };
    this.articles.push(article);
    return article;
  }

  @Get(':id')
  @Transition()
  show(@Current() article: Article) {
    return article;
  }

  @Post(':id/submit')
  @HttpCode(200)
  @Transition({ from: 'draft', to: 'submitted' })
  submit(@Current() article: Article) {
    return Object.assign(article, { status: 'submitted' });
  }

  @Post(':id/publish')
  @HttpCode(200)
  @Transition({ from: 'submitted', to: 'published' })
  publish(@Current() article: Article) {
    return Object.assign(article, { status: 'published' });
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
