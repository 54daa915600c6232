import { Controller, Get, Inject, Param, ParseIntPipe } from '@nestjs/common';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { PrismaClient } from './generated/client.js';

@Resource()
export class Task {
  @LinkTo(() => Task, { rel: 'parent' }) parentId!: number | null;
}

@Resource(Task)
@Controller('tasks')
export class TasksController {
  constructor(@Inject(PrismaClient) private readonly prisma: PrismaClient) {}

  @Get(':id')
  @Transition()
  findOne(@Param('id', ParseIntPipe) id: number) {
    return this.prisma.task.findUniqueOrThrow({ where: { id } });
  }
}
