import halson from 'halson';
import siren, { type Builder } from 'siren-builder';
import { visible, type Order } from './orders.js';

/** Builds by hand the documents that the library writes. */
export interface HandBuilt {
  one(order: Order, base: string): object;
  list(orders: Order[], base: string): object;
}

const JSON_TYPE = 'application/json';

function halsonOrder(order: Order, base: string): halson.HALSONResource {
  const self = `${base}/orders/${order.id}`;
  const resource = halson(visible(order))
    .addLink('self', self)
    .addLink('collection', `${base}/orders`)
    .addLink('customer', `${base}/customers/${order.customerId}`)
    .addLink('cancel', { href: `${self}/cancel`, title: 'Cancel' });
  return order.status === 'placed'
    ? resource.addLink('pay', { href: `${self}/pay`, title: 'Pay' })
    : resource;
}

/** HAL with halson. */
export const withHalson: HandBuilt = {
  one: halsonOrder,
  list: (orders, base) =>
    halson({})
      .addLink('self', `${base}/orders`)
      .addEmbed(
        'item',
        orders.map((it) => halsonOrder(it, base)),
      ),
};

function sirenOrder(order: Order, base: string): Builder {
  const self = `${base}/orders/${order.id}`;
  const post = (title: string, href: string): Builder =>
    siren.action().setTitle(title).setMethod('POST').setHref(href).setType(JSON_TYPE);
  const entity = siren
    .entity()
    .addClass('order')
    .addProperties(visible(order))
    .addLink('self', siren.link().setHref(self))
    .addLink('collection', siren.link().setHref(`${base}/orders`))
    .addLink('customer', siren.link().setHref(`${base}/customers/${order.customerId}`))
    .addAction('cancel', post('Cancel', `${self}/cancel`));
  if (order.status !== 'placed') return entity;
  const reference = siren.field().setTitle('Reference').setType('text');
  return entity.addAction('pay', post('Pay', `${self}/pay`).addField('reference', reference));
}

/** Siren with siren-builder. */
export const withSirenBuilder: HandBuilt = {
  one: (order, base) => sirenOrder(order, base).toJSON(),
  list(orders, base) {
    const list = siren
      .entity()
      .addClass('collection')
      .addLink('self', siren.link().setHref(`${base}/orders`));
    for (const order of orders) list.addEntity('item', sirenOrder(order, base));
    return { properties: {}, actions: [], ...list.toJSON() };
  },
};

function halLiteral(order: Order, base: string): object {
  const { id, status, customerId, total, currency, comment, createdAt } = order;
  const self = `${base}/orders/${id}`;
  const _links = {
    self: { href: self },
    collection: { href: `${base}/orders` },
    customer: { href: `${base}/customers/${customerId}` },
    cancel: { href: `${self}/cancel`, title: 'Cancel' },
    pay: status === 'placed' ? { href: `${self}/pay`, title: 'Pay' } : undefined,
  };
  return { id, status, customerId, total, currency, comment, createdAt, _links };
}

/** HAL as object literals. */
export const halLiterals: HandBuilt = {
  one: halLiteral,
  list: (orders, base) => ({
    _links: { self: { href: `${base}/orders` } },
    _embedded: { item: orders.map((it) => halLiteral(it, base)) },
  }),
};

function sirenLiteral(order: Order, base: string, rel?: string[]): object {
  const self = `${base}/orders/${order.id}`;
  const actions: object[] = [
    { name: 'cancel', title: 'Cancel', method: 'POST', href: `${self}/cancel`, type: JSON_TYPE },
  ];
  if (order.status === 'placed') {
    const fields = [{ name: 'reference', title: 'Reference', type: 'text' }];
    actions.push({
      name: 'pay',
      title: 'Pay',
      method: 'POST',
      href: `${self}/pay`,
      type: JSON_TYPE,
      fields,
    });
  }
  const links = [
    { rel: ['self'], href: self },
    { rel: ['collection'], href: `${base}/orders` },
    { rel: ['customer'], href: `${base}/customers/${order.customerId}` },
  ];
  return { rel, class: ['order'], properties: visible(order), actions, links };
}

/** Siren as object literals. */
export const sirenLiterals: HandBuilt = {
  one: (order, base) => sirenLiteral(order, base),
  list: (orders, base) => ({
    class: ['collection'],
    properties: {},
    entities: orders.map((it) => sirenLiteral(it, base, ['item'])),
    actions: [],
    links: [{ rel: ['self'], href: `${base}/orders` }],
  }),
};
