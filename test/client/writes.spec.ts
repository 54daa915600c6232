import {
  BadRequestException,
  Body,
  ConflictException,
  Controller,
  Delete,
  Get,
  Headers,
  Param,
  Patch,
  Post,
  Put,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { AuthGuard } from '@nestjs/passport';
import { IsEmail, IsInt, IsOptional, IsString, Matches, Min } from 'class-validator';
import { Resource, Transition } from 'nestjs-hypermedia';
import { crawl, offered } from 'nestjs-hypermedia/testing';
import { Order } from '../../apps/shop/src/orders/order.entity.js';
import { OrdersService } from '../../apps/shop/src/orders/orders.service.js';
import { runCommand } from '../../libs/testing/src/run-command.js';
import { briefOr } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

class Edit {
  @IsString() title: string;
  @IsOptional() @IsInt() rank?: number;
}
class Payment {
  @IsEmail() receipt: string;
  @IsInt() @Min(5) amount: number;
}
class Code {
  @Matches(/^[A-Z]{3}-\d$/) code: string;
}

/** An app that checks its workflow itself. Each fault can be switched on. */
function invoices(fault?) {
  @Resource({ state: 'status' })
  class Invoice {}
  const rows = ['draft', 'sent', 'paid'].map((status, id) => ({
    id,
    status,
    title: 'T',
    rank: 7,
    updatedAt: 0,
    lines: [{ count: 1, updatedAt: 0 }],
  }));
  const step = (id, from, status) => {
    if (!from.includes(rows[id].status)) throw new ConflictException();
    return Object.assign(rows[id], { status });
  };
  @Resource(Invoice)
  @Controller('invoices')
  class Invoices {
    @Get() @Transition() list() {
      return rows;
    }
    @Get(':id') @Transition() show(@Param('id') id) {
      return rows[id];
    }
    @Put(':id') @Transition({ headers: fault === 'header' ? [] : ['Request-Id'] }) edit(
      @Param('id') id,
      @Body() body: Edit,
      @Headers('request-id') key,
    ) {
      if (!key) throw new BadRequestException('Request-Id is missing');
      const rank = fault === 'loss' ? null : body.rank;
      const updatedAt = rows[id].updatedAt + 1;
      const lines = [{ updatedAt, count: fault === 'nested loss' ? 0 : 1 }];
      return Object.assign(rows[id], body, { rank, updatedAt, lines });
    }
    @Patch(':id/send') @Transition({ from: 'draft', to: 'sent' }) send(
      @Param('id') id,
      @Body() _: Edit,
    ) {
      return step(id, ['draft'], 'sent');
    }
    @Post(':id/pay') @Transition({ from: 'sent', to: 'paid' }) pay(
      @Param('id') id,
      @Body() _: Payment,
    ) {
      return step(id, fault === 'drift' ? ['draft', 'sent'] : ['sent'], 'paid');
    }
    @Post(':id/redeem') @Transition({ from: ['draft', 'sent'] }) redeem(@Body() _: Code) {}
    @Delete('me/draft') @Transition({ idFrom: () => 0 }) discard() {
      rows.length = 0;
    }
  }
  const options = { enforce: false, guess: false, strict: true, entryPoint: '/' };
  const setup = (app) => app.useGlobalPipes(new ValidationPipe());
  return { rows, config: { controllers: [Invoices], options, setup } };
}

onPlatforms((platform) => {
  describe('a crawl with writes', () => {
    const found = async (fault) => {
      const { app, url } = await serve(platform, invoices(fault).config);
      expect((await crawl(app)).problems).toEqual([]);
      const { problems } = await crawl(app, { writes: true });
      return problems.map((it) => `${it.kind} ${it.url} ${it.message}`.replaceAll(url, ''));
    };

    it('finds nothing in a sound app, changes nothing, and says what it could not try', async () => {
      const { rows, config } = invoices();
      const { app, url } = await serve(platform, config);
      expect(await crawl(app, { writes: true })).toMatchObject({
        problems: [],
        unverified: [`${url}/invoices/2/redeem`],
        complete: true,
      });
      expect(rows.map((it) => [it.status, it.rank, it.updatedAt])).toEqual(
        ['draft', 'sent', 'paid'].map((it) => [it, 7, 3]),
      );
    });

    it('finds a form that is refused', async () => {
      expect(await found('header')).toEqual([
        expect.stringMatching(/^broken-form \/invoices\/0 .*'edit'.* 400: Request-Id is missing/),
      ]);
    });

    it('finds a form that changes data', async () => {
      expect(await found('loss')).toEqual([
        expect.stringMatching(/^broken-form .*'rank' from 7 to null/),
      ]);
      expect(await found('nested loss')).toEqual([
        expect.stringMatching(/^broken-form .*'lines.0.count' from 1 to 0/),
      ]);
    });

    it('finds a rule that has drifted from its service', async () => {
      expect(await found('drift')).toEqual([
        "allowed-but-not-offered /invoices/0 'pay' is not offered, but POST /invoices/0/pay answers 201.",
      ]);
    });

    it('is for the app of a test alone', async () => {
      const { app, url } = await serve(platform, invoices().config);
      const other = await serve(platform, invoices().config);
      await expect(crawl(url, { writes: true })).rejects.toThrow('not a URL');
      await expect(crawl(app, { writes: true, path: other.url })).rejects.toThrow(
        'only to the app',
      );
      const stream = { write() {} };
      expect(await runCommand(['check', url, '--writes'], { stdout: stream, stderr: stream })).toBe(
        2,
      );
    });

    it.each(briefOr([platform === 'fastify' ? 'staff' : 'alice'], ['alice', 'staff']))(
      'passes the shop, for %s',
      async (name) => {
        const { app } = await serveShop(platform);
        const result = await crawl(app, { writes: true, headers: signIn(name) });
        expect([result.problems, result.complete]).toEqual([[], true]);
      },
      90_000,
    );
  });

  describe('offered', () => {
    it('names what the shop’s responses offer', async () => {
      const { app, get } = await serveShop(platform);
      const users = { alice: { role: 'customer', customerId: 1 }, staff: { role: 'staff' } };
      const all = [];
      for (const [name, user] of Object.entries(users)) {
        for (const id of ['1', '2', '3']) {
          const { actions = [] } = (await get(`/orders/${id}`, 'siren', signIn(name))).json;
          const names = await offered(app, await app.get(OrdersService).find(id), { user });
          expect(names).toEqual(actions.map((it) => it.name));
          all.push(...names);
        }
      }
      expect(new Set(all)).toEqual(new Set(['add-item', 'checkout', 'cancel', 'pay', 'ship']));
      expect(await offered(app, { id: 9, status: 'paid', lines: [] }, { type: Order })).toEqual([]);
      await expect(offered(app, { id: 9 })).rejects.toThrow('`type`');
    });

    it('takes a user for signed in by Passport, and gives guards the headers', async () => {
      class SignedIn extends AuthGuard('jwt') {}
      class Beta {
        canActivate = (context) => context.switchToHttp().getRequest().headers['x-beta'] === 'on';
      }
      @Resource()
      class Doc {
        id = 1;
      }
      @Resource(Doc)
      @Controller('docs')
      class Docs {
        @Get(':id') @Transition() show() {}
        @Get(':id/history') @UseGuards(SignedIn) @Transition() history() {}
        @Post(':id/sign') @UseGuards(Beta) @Transition() sign() {}
      }
      const { app } = await serve(platform, {
        controllers: [Docs],
        options: { guards: [SignedIn, Beta] },
      });
      expect([
        await offered(app, new Doc(), { user: {} }),
        await offered(app, new Doc(), { headers: { 'X-Beta': 'on' } }),
      ]).toEqual([['history'], ['sign']]);
    });
  });
});
