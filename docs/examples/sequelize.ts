import { Controller, Get, Param } from '@nestjs/common';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { Column, DataType, Model, Table } from 'sequelize-typescript';

@Resource()
@Table
export class Book extends Model {
  @Column(DataType.TEXT) declare title: string;

  @LinkTo(() => Book, { rel: 'sequel' })
  @Column(DataType.INTEGER)
  declare sequelId: number | null;
}

@Resource(Book)
@Controller('books')
export class BooksController {
  @Get(':id')
  @Transition()
  findOne(@Param('id') id: string) {
    return Book.findByPk(id);
  }
}
