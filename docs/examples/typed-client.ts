import { connect } from '../../apps/shop/src/client/api.js';

export async function payAll(url: string, headers: Record<string, string>) {
  const shop = await connect(url, { headers }).get();
  for await (const order of (await shop.follow('orders')).items()) {
    if (order.can('pay')) await order.submit('pay', { method: 'card' });
  }
}
