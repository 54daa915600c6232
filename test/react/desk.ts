import {
  Body,
  Controller,
  Delete,
  Get,
  Headers,
  HttpCode,
  Injectable,
  Patch,
  Post,
  Query,
  UploadedFile,
  ValidationPipe,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  IsArray,
  IsBoolean,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  Max,
  MaxLength,
  Min,
  NotContains,
  ValidateNested,
} from 'class-validator';
import {
  Current,
  Embed,
  Field,
  LinkTo,
  Loader,
  Page,
  Resource,
  Transition,
} from 'nestjs-hypermedia';
import { serve } from '../support/server.js';

/* A help desk: tickets in pages of two, a board that embeds one, and a report with each kind of field. */

@Resource({ state: 'status', version: 'version' })
class Ticket {
  id: number;
  title: string;
  note: string;
  status: string;
  version: number;
}

@Resource()
class Board {
  id: number;
  @Embed(() => Ticket) pinned: Ticket;
  @LinkTo(() => Ticket, { rel: 'watched' }) watchedIds: number[];
}

@Resource()
class Me {}

class Changes {
  @IsOptional() @IsString() @MaxLength(40) @NotContains('!') title?: string;
  @IsOptional() @IsString() note?: string;
}

class Search {
  @IsOptional() @Type(() => Number) @IsInt() page?: number;
  @IsOptional() @IsIn(['open', 'closed']) status?: string;
}

class Place {
  @IsString() @NotContains('!') city: string;
}

class Cost {
  @IsString() @NotContains('!') what: string;
  @IsInt() @Min(1) @Max(9) count: number;
}

@Injectable()
class Teams {
  choices() {
    return ['Red', 'Green', 'Blue'].map((title, i) => ({ value: i + 1, title }));
  }
}

class Report {
  @IsIn(['low', 'high']) urgency: string;
  @Field({ title: 'Team', options: Teams }) @IsInt() teamId: number;
  @IsOptional() @IsArray() @IsIn(['mail', 'phone'], { each: true }) channels?: string[];
  @IsBoolean() isPublic: boolean;
  @ValidateNested() @Type(() => Place) place: Place;
  @IsOptional() @IsArray() @IsString({ each: true }) tags?: string[];
  @IsOptional()
  @IsArray()
  @ArrayMaxSize(3)
  @ValidateNested({ each: true })
  @Type(() => Cost)
  costs?: Cost[];
  @Field({ type: 'file', accept: ['text/plain'], maxBytes: 10 }) @IsOptional() log?: object;
}

// `fetch` opens a spare connection after it aborts a request, and early Nest 11 would wait for that to end.
const open = [];
afterEach(() => {
  for (const server of open.splice(0)) server.close().closeAllConnections();
});

/** Starts it. `tickets` is its database, and `received` has the bodies of its writes. */
export async function serveDesk(platform, options = {}) {
  const tickets = ['One', 'Two', 'Three', 'Four', 'Five'].map((title, i) =>
    Object.assign(new Ticket(), { id: i + 1, title, note: '', status: 'open', version: 1 }),
  );
  const received = [];
  const change = (ticket, changes) =>
    Object.assign(ticket, changes, { version: ticket.version + 1 });
  const sent = (body) => JSON.parse(JSON.stringify(body));

  @Resource(Ticket)
  @Controller('tickets')
  class Tickets {
    @Loader() load({ id }) {
      return tickets.find((it) => String(it.id) === id);
    }
    @Get() @Transition() list(@Query() { page = 1, status }: Search) {
      const all = tickets.filter((it) => !status || it.status === status);
      return Page.of(all.slice(page * 2 - 2, page * 2), { page, size: 2, total: all.length });
    }
    @Get(':id') @Transition() show(@Current() ticket: Ticket) {
      return ticket;
    }
    @Patch(':id') @Transition({ from: 'open' }) edit(
      @Current() ticket: Ticket,
      @Body() body: Changes,
    ) {
      received.push(sent(body));
      return change(ticket, sent(body));
    }
    @Post(':id/close') @HttpCode(200) @Transition({ from: 'open', to: 'closed' }) close(
      @Current() ticket: Ticket,
    ) {
      received.push('close');
      return change(ticket, { status: 'closed' });
    }
    @Post(':id/reports') @HttpCode(200) @Transition() report(
      @Current() ticket: Ticket,
      @Body() { log, ...body }: Report,
    ) {
      received.push(sent({ ...body, log: log?.buffer.toString() }));
      return ticket;
    }
    @Post(':id/scan') @HttpCode(200) @Transition({ upload: { accept: ['text/plain'] } }) scan(
      @Current() ticket: Ticket,
      @UploadedFile() file,
    ) {
      received.push(file.buffer.toString());
      return ticket;
    }
    @Delete(':id') @HttpCode(204) @Transition() remove(@Current() ticket: Ticket) {
      tickets.splice(tickets.indexOf(ticket), 1);
    }
  }

  @Resource(Board)
  @Controller('boards')
  class Boards {
    @Get(':id') @Transition() show() {
      return Object.assign(new Board(), { id: 1, pinned: tickets[0], watchedIds: [2, 3] });
    }
  }

  @Resource(Me)
  @Controller('me')
  class Account {
    @Get() @Transition({ rel: 'self' }) show(@Headers('x-user') name) {
      return { name };
    }
  }

  const server = await serve(platform, {
    controllers: [Tickets, Boards, Account],
    providers: [Teams],
    options: { guess: false, entryPoint: '/', etag: true, ...options },
    setup: (app) => app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true })),
  });
  open.push(server.app.getHttpServer());
  return { ...server, tickets, received, change };
}
