import { Controller, Get, Injectable, Module, Param, ParseIntPipe } from '@nestjs/common';
import { Depth, Embed, HypermediaModule, Resource, Transition } from 'nestjs-hypermedia';

@Resource()
export class Category {
  id!: number;
  @Embed(() => [Category]) children?: Category[];
}

/** An endless tree, in which each category has the next for its child. */
@Injectable()
class Categories {
  findWithChildren(id: number, levels: number): Category {
    return levels === 0 ? { id } : { id, children: [this.findWithChildren(id + 1, levels - 1)] };
  }
}

@Resource(Category)
@Controller('categories')
class CategoriesController {
  constructor(private readonly categories: Categories) {}

  @Get(':id')
  @Transition()
  show(@Param('id', ParseIntPipe) id: number, @Depth() depth: number) {
    return this.categories.findWithChildren(id, depth + 1);
  }
}

@Module({
  imports: [
    HypermediaModule.forRoot({
      guess: false,
      depth: { default: 3, max: 10 },
      maxBytes: 512 * 1024,
    }),
  ],
  controllers: [CategoriesController],
  providers: [Categories],
})
export class HierarchyModule {}
