import {
  Controller,
  Get,
  Injectable,
  Module,
  Post,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import DataLoader from 'dataloader';
import {
  Current,
  HypermediaModule,
  Loader,
  Resource,
  Transition,
  type TransitionContext,
} from 'nestjs-hypermedia';
import { Column, DataSource, Entity, In, PrimaryColumn } from 'typeorm';

@Resource()
@Entity()
export class Project {
  @PrimaryColumn() id!: number;
  @Column({ default: false }) isArchived!: boolean;
}

@Entity()
export class Membership {
  @PrimaryColumn() projectId!: number;
  @PrimaryColumn() userId!: number;
}

interface AppRequest {
  user: { id: number };
  isMember: DataLoader<number, boolean>;
}

@Injectable()
class Loaders implements NestInterceptor {
  constructor(private readonly database: DataSource) {}

  intercept(context: ExecutionContext, next: CallHandler) {
    const request = context.switchToHttp().getRequest<AppRequest>();
    request.isMember = new DataLoader(async (ids) => {
      const where = { userId: request.user.id, projectId: In(ids) };
      const found = await this.database.manager.findBy(Membership, where);
      const own = new Set(found.map((it) => it.projectId));
      return ids.map((id) => own.has(id));
    });
    return next.handle();
  }
}

const isMember = (project: Project, { request }: TransitionContext) =>
  (request as AppRequest).isMember.load(project.id);

@Resource(Project)
@Controller('projects')
class ProjectsController {
  constructor(private readonly database: DataSource) {}

  @Loader()
  load({ id }: { id: string }) {
    return this.database.manager.findOneBy(Project, { id: Number(id) });
  }

  @Get()
  @Transition()
  list() {
    return this.database.manager.find(Project);
  }

  @Get(':id')
  @Transition()
  show(@Current() project: Project) {
    return project;
  }

  @Post(':id/archive')
  @Transition({ allow: isMember })
  archive(@Current() project: Project) {
    return this.database.manager.save(Object.assign(project, { isArchived: true }));
  }

  @Post(':id/restore')
  @Transition({ allow: isMember })
  restore(@Current() project: Project) {
    return this.database.manager.save(Object.assign(project, { isArchived: false }));
  }
}

@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'sqljs', entities: [Project, Membership], synchronize: true }),
    HypermediaModule.forRoot({ guess: false, strict: true }),
  ],
  controllers: [ProjectsController],
  providers: [{ provide: APP_INTERCEPTOR, useClass: Loaders }],
})
export class BatchedRulesModule {}
