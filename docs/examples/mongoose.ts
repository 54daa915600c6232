import { Controller, Get, Param } from '@nestjs/common';
import { InjectModel, Prop, Schema } from '@nestjs/mongoose';
import { Schema as MongooseSchema, type Model, type Types } from 'mongoose';
import { LinkTo, Resource, Transition } from 'nestjs-hypermedia';

@Resource()
@Schema()
export class Cat {
  @Prop() name!: string;

  @LinkTo(() => Cat)
  @Prop({ type: MongooseSchema.Types.ObjectId, ref: 'Cat' })
  mother?: Types.ObjectId;
}

@Resource(Cat)
@Controller('cats')
export class CatsController {
  constructor(@InjectModel(Cat.name) private readonly cats: Model<Cat>) {}

  @Get(':id')
  @Transition()
  findOne(@Param('id') id: string) {
    return this.cats.findById(id).exec();
  }
}
