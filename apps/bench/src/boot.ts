// Boots an app of 500 resources and 3,000 routes, with or without the module, and reports the time.
import { Body, Controller, Delete, Get, Post, Put, type Type } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { IsInt, Length, Min } from 'class-validator';
import { HypermediaModule, Loader, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { createApp } from './platforms.js';

const [platform = '', variant] = process.argv.slice(2);
const resources: Type[] = [];

function controller(index: number): Type {
  @Resource({ name: `Thing${index}`, state: 'status', states: ['draft', 'live'] })
  class Thing {
    @LinkTo(() => resources[(index + 1) % resources.length] as Type) nextId?: number;
    @Exclude() note?: string;
  }
  class Details {
    @Length(1, 80) name!: string;
    @IsInt() @Min(0) count!: number;
  }
  @Resource(Thing)
  @Controller(`things-${index}`)
  class Things {
    @Loader() load(): Thing {
      return new Thing();
    }
    @Get() @Transition() list(): void {}
    @Post() @Transition() create(@Body() details: Details): Details {
      return details;
    }
    @Get(':id') @Transition() show(): void {}
    @Put(':id') @Transition({ from: 'draft' }) update(@Body() details: Details): Details {
      return details;
    }
    @Post(':id/publish') @Transition({ from: 'draft', to: 'live' }) publish(): void {}
    @Delete(':id') @Transition() remove(): void {}
  }
  resources.push(Thing);
  return Things;
}

const controllers = Array.from({ length: 500 }, (_, index) => controller(index));
const start = performance.now();
const app = await createApp(platform, {
  controllers,
  imports: variant === 'with' ? [HypermediaModule.forRoot()] : [],
});
await app.listen(0, '127.0.0.1');
process.send?.(performance.now() - start, () => process.exit());
