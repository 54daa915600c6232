import { Body, Controller, Get, Patch, Post, ValidationPipe, type Type } from '@nestjs/common';
import { IsInt, Length } from 'class-validator';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';

const pipe = new ValidationPipe({ whitelist: true });
const input = (controller: { input: Type }) => controller.input;

export abstract class CrudController<T extends { id: number }, Input> {
  static readonly input: Type;
  private readonly rows: T[] = [];

  // No pipe sees the class behind a type parameter.
  private validate(body: Input): Promise<object> {
    const metatype = (this.constructor as typeof CrudController).input;
    return pipe.transform(body, { type: 'body', metatype });
  }

  @Loader()
  load({ id }: { id: string }) {
    return this.rows.find((it) => it.id === Number(id));
  }

  @Get()
  @Transition()
  list() {
    return this.rows;
  }

  @Post()
  @Transition({ body: input })
  async create(@Body() body: Input) {
    const row = { ...(await this.validate(body)), id: this.rows.length + 1 } as T;
    this.rows.push(row);
    return row;
  }

  @Get(':id')
  @Transition()
  show(@Current() row: T) {
    return row;
  }

  @Patch(':id')
  @Transition({ body: input })
  async edit(@Current() row: T, @Body() body: Input) {
    return Object.assign(row, await this.validate(body));
  }
}

class TagInput {
  @Length(1, 20) name!: string;
}

@Resource()
class Tag {
  id!: number;
}

@Resource(Tag)
@Controller('tags')
export class TagsController extends CrudController<Tag, TagInput> {
  static override readonly input = TagInput;
}

class RoomInput {
  @IsInt() seats!: number;
}

@Resource()
class Room {
  id!: number;
}

@Resource(Room)
@Controller('rooms')
export class RoomsController extends CrudController<Room, RoomInput> {
  static override readonly input = RoomInput;
}
