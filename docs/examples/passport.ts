import {
  Controller,
  Delete,
  Get,
  Injectable,
  Module,
  Param,
  UseGuards,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { AuthGuard, PassportModule, PassportStrategy } from '@nestjs/passport';
import { HypermediaModule, Resource, Transition } from 'nestjs-hypermedia';
import { ExtractJwt, Strategy } from 'passport-jwt';

interface Account {
  role: string;
}

@Injectable()
class JwtStrategy extends PassportStrategy(Strategy) {
  constructor() {
    super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: 'example' });
  }

  validate(account: Account) {
    return account;
  }
}

@Injectable()
class JwtAuthGuard extends AuthGuard('jwt') {}

const Roles = Reflector.createDecorator<string[]>();

@Injectable()
class RolesGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext) {
    const { user } = context.switchToHttp().getRequest<{ user: Account }>();
    return this.reflector.get(Roles, context.getHandler()).includes(user.role);
  }
}

@Resource()
class Comment {}

@Resource(Comment)
@Controller('comments')
class CommentsController {
  @Get(':id')
  @Transition()
  show(@Param('id') id: string) {
    return { id };
  }

  @Delete(':id')
  @Roles(['admin'])
  @UseGuards(JwtAuthGuard, RolesGuard)
  @Transition()
  remove() {}
}

@Module({
  imports: [
    PassportModule,
    HypermediaModule.forRoot({ guess: false, guards: [JwtAuthGuard, RolesGuard] }),
  ],
  controllers: [CommentsController],
  providers: [JwtStrategy],
})
export class PassportRolesModule {}
