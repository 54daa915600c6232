import { Entity, EntityManager, ManyToOne, PrimaryKey, Property } from '@mikro-orm/core';
import { Controller, Get, Param, ParseIntPipe } from '@nestjs/common';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';

@Resource()
@Entity()
export class Topic {
  @PrimaryKey() id!: number;
  @Property({ hidden: true }) note!: string;
  @LinkTo(() => Topic) @ManyToOne(() => Topic, { nullable: true }) parent?: Topic;
}

@Resource(Topic)
@Controller('topics')
export class TopicsController {
  constructor(private readonly em: EntityManager) {}

  @Get(':id')
  @Transition()
  findOne(@Param('id', ParseIntPipe) id: number) {
    return this.em.findOneOrFail(Topic, id);
  }
}
