import { Controller, Get, Module, NotFoundException, Param, ParseIntPipe } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { DataSource } from 'typeorm';
import { EntitiesModule, User } from './entities.js';

@Resource()
export class Note {
  id!: number;
  text!: string;
  @LinkTo(() => User, { rel: 'author' }) authorId!: number;
  @Exclude() spamScore!: number;
}

@Resource(Note)
@Controller('notes')
export class NotesController {
  constructor(private readonly database: DataSource) {}

  @Get()
  @Transition()
  findAll() {
    return this.database.query<Note[]>('SELECT * FROM notes');
  }

  @Get(':id')
  @Transition()
  async findOne(@Param('id', ParseIntPipe) id: number) {
    const [row] = await this.database.query<Note[]>('SELECT * FROM notes WHERE id = ?', [id]);
    if (!row) throw new NotFoundException();
    return row;
  }
}

@Module({ imports: [EntitiesModule], controllers: [NotesController] })
export class RowsModule {}
