import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Module,
  NotFoundException,
  Param,
  ParseIntPipe,
  UseInterceptors,
} from '@nestjs/common';
import { InjectRepository, TypeOrmModule } from '@nestjs/typeorm';
import { Exclude } from 'class-transformer';
import { HypermediaModule, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { Column, Entity, PrimaryGeneratedColumn, Repository } from 'typeorm';

@Resource()
@Entity()
export class User {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
  @Column() @Exclude() passwordHash!: string;
  @Column({ nullable: true }) @LinkTo(() => User, { rel: 'manager' }) managerId?: number;
}

@Resource(User)
@Controller('users')
@UseInterceptors(ClassSerializerInterceptor)
export class UsersController {
  constructor(@InjectRepository(User) private readonly users: Repository<User>) {}

  @Get(':id')
  @Transition()
  async findOne(@Param('id', ParseIntPipe) id: number) {
    const user = await this.users.findOneBy({ id });
    if (!user) throw new NotFoundException();
    return user;
  }
}

@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'sqljs', entities: [User], synchronize: true }),
    TypeOrmModule.forFeature([User]),
    HypermediaModule.forRoot({ guess: false }),
  ],
  controllers: [UsersController],
})
export class EntitiesModule {}
