import { Controller, Get, Post, Query, SetMetadata, UseGuards } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { IsOptional, IsString } from 'class-validator';
import { HypermediaModule, Resource, Transition } from 'nestjs-hypermedia';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { crawl } from 'nestjs-hypermedia/testing';
import { toolsAt } from '../support/mcp.js';
import { onPlatforms, serve } from '../support/server.js';

/* One resource, with routes for staff and others for its customer. */

const roleOf = (context) => context.switchToHttp().getRequest().headers['x-role'];
class Staff {
  canActivate = (context) => roleOf(context) === 'staff';
}
class Customer {
  canActivate = (context) => roleOf(context) === 'customer';
}
class SignedIn {
  canActivate = (context) =>
    Boolean(roleOf(context) ?? Reflect.getMetadata('isPublic', context.getClass()));
}

class Search {
  @IsOptional() @IsString() q?: string;
}

@Resource()
class Loan {}
@Resource()
class Payment {}

@Resource(Loan)
@Controller('loans')
@UseGuards(Staff)
class Loans {
  @Get() @Transition() list() {
    return [{ id: 1 }];
  }
  @Get('overdue') @Transition() overdue() {
    return [];
  }
  @Get(':id') @Transition({ rel: 'self' }) show() {
    return { id: 1 };
  }
}

@Resource(Loan)
@Controller('my-loans')
@UseGuards(Customer)
class MyLoans {
  @Get() @Transition() listMine(@Query() _: Search) {
    return [{ id: 1 }];
  }
  @Get(':id') @Transition() showMine() {
    return { id: 1 };
  }
  @Post(':id/pay') @Transition({ returns: () => [Payment] }) pay() {
    return [{ amount: 5 }];
  }
}

onPlatforms((platform) => {
  const options = { guess: false, entryPoint: '/', reference: true, guards: [Staff, Customer] };
  const controllers = [Loans, MyLoans];
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers,
      options,
      imports: [HypermediaMcpModule.forRoot({ actions: true })],
    });
  });

  it.each([
    ['staff', 'loans'],
    ['customer', 'my-loans'],
  ])('leads %s from the entry point to %s', async (role, rel) => {
    const headers = { 'x-role': role };
    expect(Object.keys((await toolsAt(`${server.url}/mcp`, headers)('read')).links)).toEqual([rel]);
    expect((await crawl(server.app, { headers })).problems).toEqual([]);
  });

  it('lets an agent act by another route than self, and shows the list that this answers with', async () => {
    const call = toolsAt(`${server.url}/mcp`, { 'x-role': 'customer' });
    const [loan] = (await call('read', { url: '/my-loans' })).items;
    const { url, actions } = await call('read', { url: loan.links['show-mine'] });
    expect([url, actions]).toMatchObject([`${server.url}/my-loans/1`, [{ tool: 'loan_pay' }]]);
    expect(await call('loan_pay', { url })).toMatchObject({
      status: 201,
      items: [{ data: { amount: 5 } }],
    });
  });

  it.each([
    [403, 200, SetMetadata('isPublic', true), [{ provide: APP_GUARD, useClass: SignedIn }]],
    [200, 403, UseGuards(Staff), []],
  ])(
    'turns the %i of the entry point and the reference into a %i with `decorators`',
    async (before, after, decorator, providers) => {
      const decorators = [decorator];
      const modules = [
        HypermediaModule.forRoot(options),
        HypermediaModule.forRoot({ ...options, decorators }),
        HypermediaModule.forRootAsync({ useFactory: () => options, decorators }),
      ];
      const statuses = [];
      for (const module of modules) {
        const { get } = await serve(platform, {
          controllers,
          providers,
          imports: [module],
          options: null,
        });
        for (const path of ['/', '/reference/profile']) statuses.push((await get(path)).status);
      }
      expect(statuses).toEqual([before, before, after, after, after, after]);

      const late = HypermediaModule.forRootAsync({
        useFactory: () => ({ ...options, decorators }),
      });
      await expect(serve(platform, { imports: [late], options: null })).rejects.toThrow(
        'beside `useFactory`',
      );
    },
  );
});
