import { clientOf, person, providers, render, screen, waitFor } from './mount.js';
import { Controller, Get, HttpCode, Post, Body } from '@nestjs/common';
import { HydrationBoundary } from '@tanstack/react-query';
import { IsIn } from 'class-validator';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { useResource } from 'nestjs-hypermedia/react';
import { renderToString } from 'react-dom/server';
import { App, PayByCard, Payment, stateFor } from '../../docs/examples/react.js';
import { serve } from '../support/server.js';

@Resource({ state: 'status' })
class Order {}

class Method {
  @IsIn(['card', 'transfer']) method: string;
}

async function start() {
  const orders = ['placed', 'paid'].map((status, i) => ({ id: i + 1, status }));
  @Resource(Order)
  @Controller('orders')
  class Orders {
    @Loader() load({ id }) {
      return orders[id - 1];
    }
    @Get() @Transition() list() {
      return orders;
    }
    @Get(':id') @Transition() show(@Current() order) {
      return order;
    }
    @Post(':id/pay') @HttpCode(200) @Transition({ from: 'placed', to: 'paid' }) pay(
      @Current() order,
      @Body() { method }: Method,
    ) {
      return Object.assign(order, { status: 'paid', method });
    }
  }
  const { url } = await serve('express', { controllers: [Orders], options: { entryPoint: '/' } });
  return { orders, client: clientOf(url), user: person() };
}

const First = ({ as: Component }) => <Component order={useResource('/orders/1').data} />;
const noButton = () => waitFor(() => expect(screen.queryByRole('button')).toBeNull());

it('lists the orders, with a form for the one that can be paid', async () => {
  const { orders, client, user } = await start();
  render(<App client={client} />);
  await user.selectOptions(await screen.findByLabelText('Method'), 'transfer');
  expect(screen.getAllByRole('heading').map((it) => it.textContent)).toEqual([
    'Order 1',
    'Order 2',
  ]);
  await user.click(screen.getByRole('button', { name: 'Pay' }));
  await noButton();
  expect(orders[0]).toEqual({ id: 1, status: 'paid', method: 'transfer' });
});

it.each([PayByCard, Payment])('pays with %p', async (Component) => {
  const { orders, client, user } = await start();
  providers({ client }).mount(<First as={Component} />);
  const button = await screen.findByRole('button');
  if (Component === Payment) await user.type(screen.getByLabelText('Method'), 'card');
  await user.click(button);
  await noButton();
  expect(orders[0].method).toBe('card');
});

it('renders a prefetched form on the server', async () => {
  const { client } = await start();
  const state = JSON.parse(JSON.stringify(await stateFor(client, '/orders/1', 'alice')));
  const { wrapper: Providers } = providers({ client, user: 'alice' });
  const html = renderToString(
    <Providers>
      <HydrationBoundary state={state}>
        <First as={Payment} />
      </HydrationBoundary>
    </Providers>,
  );
  expect(html).toMatch(/^<form data-action="pay".*>Pay<\/button><\/form>$/);
});
