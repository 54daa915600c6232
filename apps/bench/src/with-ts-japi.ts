import japi from 'ts-japi';
import type { HandBuilt } from './hand-built.js';
import type { Order } from './orders.js';

const { Linker, Metaizer, Relator, Serializer } = japi;

function transitions({ id, status }: Order, base: string): object[] {
  const post = (rel: string, title: string, fields: object[]): object => ({
    rel,
    title,
    method: 'POST',
    href: `${base}/orders/${id}/${rel}`,
    contentType: 'application/json',
    fields,
  });
  const reference = { name: 'reference', title: 'Reference', type: 'text', valueType: 'string' };
  return [
    { rel: 'collection', method: 'GET', href: `${base}/orders` },
    post('cancel', 'Cancel', []),
    ...(status === 'placed' ? [post('pay', 'Pay', [reference])] : []),
  ];
}

type Row = Omit<Order, 'id' | 'internalNote'> & { id: string };

function serializerFor(base: string): InstanceType<typeof Serializer<Row>> {
  const customer = new Relator<Row, { id: string }>(
    (row) => Promise.resolve({ id: String(row.customerId) }),
    new Serializer('customer'),
    {
      metaizer: new Metaizer((row) => ({ href: `${base}/customers/${row.customerId}` })),
    },
  );
  return new Serializer<Row>('order', {
    version: '1.1',
    projection: { status: 1, total: 1, currency: 1, comment: 1, createdAt: 1 },
    relators: [customer],
    linkers: {
      document: new Linker((data) => `${base}/orders${Array.isArray(data) ? '' : `/${data?.id}`}`),
      resource: new Linker((row) => `${base}/orders/${row.id}`),
    },
    metaizers: {
      resource: new Metaizer((row) => ({
        transitions: transitions(row as unknown as Order, base),
      })),
    },
  });
}

let serializer: ReturnType<typeof serializerFor> | undefined;

function rowOf({ id, status, customerId, total, currency, comment, createdAt }: Order): Row {
  return { id: String(id), status, customerId, total, currency, comment, createdAt };
}

/** JSON:API with ts-japi. The serializer is made once: a server of the benchmark has one address. */
export const withTsJapi: HandBuilt = {
  one: (order, base) => (serializer ??= serializerFor(base)).serialize(rowOf(order)),
  list: (orders, base) => (serializer ??= serializerFor(base)).serialize(orders.map(rowOf)),
};
