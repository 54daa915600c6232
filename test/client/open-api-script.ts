// A customer's script. `open-api.spec.ts` writes the types that it imports, compiles it strictly, and runs it.
import createClient from 'openapi-fetch';
import type { paths } from './shop-paths.js';

export async function buy(baseUrl: string, authorization: string) {
  const shop = createClient<paths, 'application/hal+json' | 'application/json'>({
    baseUrl,
    headers: { authorization },
  });
  const hal = createClient<paths, 'application/hal+json' | 'application/problem+json'>({
    baseUrl,
    headers: { authorization, accept: 'application/hal+json' },
  });

  const { data: found } = await hal.GET('/products', { params: { query: { name: 'Green' } } });
  const productId = found?._embedded?.item?.[0]?.id ?? 0;
  const { data: cart } = await hal.POST('/orders');
  const params = { path: { id: String(cart?.id) } };
  await shop.POST('/orders/{id}/items', { params, body: { productId, quantity: 2 } });

  const { error } = await shop.POST('/orders/{id}/pay', { params, body: { method: 'card' } });
  const refusal: { state?: string; possible?: string[] } = {
    state: error?.state,
    possible: error?.possible,
  };
  // @ts-expect-error -- There is no such method of payment.
  await shop.POST('/orders/{id}/pay', { params, body: { method: 'cash' } });

  await shop.POST('/orders/{id}/checkout', { params });
  await shop.POST('/orders/{id}/pay', { params, body: { method: 'card' } });
  const { data: order, error: problem } = await hal.GET('/orders/{id}', { params });
  if (problem) throw new Error(problem.detail);
  const self: string | undefined = order._links.self?.href;
  return { status: order.status, total: order.total, self, refusal };
}
