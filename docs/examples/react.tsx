import { dehydrate, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import type { Client, Resource } from 'nestjs-hypermedia/client';
import {
  ActionForm,
  HypermediaProvider,
  resourceQuery,
  useAction,
  useFollow,
  useItems,
  useResource,
  type ControlProps,
} from 'nestjs-hypermedia/react';

const queryClient = new QueryClient();

export function App({ client }: { client: Client }) {
  return (
    <QueryClientProvider client={queryClient}>
      <HypermediaProvider client={client}>
        <Orders />
      </HypermediaProvider>
    </QueryClientProvider>
  );
}

function Orders() {
  const { data: shop } = useResource();
  const { data: orders } = useFollow(shop, 'orders');
  const { items } = useItems(orders);
  return items.map((order) => (
    <section key={order.url}>
      <h2>Order {String(order.data.id)}</h2>
      <ActionForm resource={order} name="pay" />
    </section>
  ));
}

export function PayByCard({ order }: { order: Resource | undefined }) {
  const { offered, submit, error } = useAction(order, 'pay');
  return (
    <>
      {offered && <button onClick={() => submit({ method: 'card' })}>Pay by card</button>}
      {error && <p role="alert">{error.message}</p>}
    </>
  );
}

function Method({ value, onChange, attributes }: ControlProps) {
  return (
    <input
      {...attributes}
      value={String(value ?? '')}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

export function Payment({ order }: { order: Resource | undefined }) {
  return <ActionForm resource={order} name="pay" controls={{ method: Method }} />;
}

export async function stateFor(client: Client, url: string, user: string) {
  const queryClient = new QueryClient();
  await queryClient.prefetchQuery(resourceQuery(client, { url, user }));
  return dehydrate(queryClient);
}
