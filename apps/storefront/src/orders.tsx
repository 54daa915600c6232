import { ActionForm, ActionForms, useFollow, useItems } from 'nestjs-hypermedia/react';
import type { ReactElement } from 'react';
import type { Order, OrderList } from './api.js';
import { money, More, tint } from './parts.js';
import { addressOf, showAs } from './route.js';

/** The orders that the caller may see. */
export function OrdersPage({
  orders,
  onCart,
}: {
  orders: OrderList;
  onCart: () => void;
}): ReactElement {
  const list = useItems(orders);
  return (
    <>
      <div className="heading">
        <h1>Orders</h1>
        <ActionForm
          resource={orders}
          name="list"
          values={{ page: 1, size: undefined }}
          onSuccess={showAs('orders')}
          role="search"
          className="row"
        />
      </div>
      <ul className="card lines">
        {list.items.map((order) => (
          <li key={order.url}>
            <a href={addressOf('order', order.url)}>Order {order.data.id}</a>
            <Status order={order} />
            <span className="amount">{money(order.data.total)}</span>
          </li>
        ))}
      </ul>
      <More list={list} empty="No order was found." />
      <ActionForm
        resource={orders}
        name="create"
        onSuccess={(cart) => {
          onCart();
          showAs('order')(cart);
        }}
      />
    </>
  );
}

/** One order, with a form for whatever this caller can do with it now. It names none of them. */
export function OrderPage({ order }: { order: Order }): ReactElement {
  const lines = useItems(order, 'items');
  const { data: customer } = useFollow(order, 'customer');
  return (
    <>
      <div className="heading">
        <div>
          <h1>Order {order.data.id}</h1>
          <p className="hint">{customer ? `For ${customer.data.name}` : '\u00a0'}</p>
        </div>
        <div role="status">
          <Status order={order} />
        </div>
      </div>
      <div className="columns order">
        <div>
          <ul className="card lines">
            {lines.items.map((line) => (
              <li key={line.url}>
                <a href={addressOf('product', line.href('product'))}>{line.data.name}</a>
                <span className="hint">
                  {line.data.quantity} × {money(line.data.unitPrice)}
                </span>
                <span className="amount">{money(line.data.quantity * line.data.unitPrice)}</span>
                <div className="edits" role="group" aria-label={line.data.name}>
                  <ActionForms resource={line} className="row" />
                </div>
              </li>
            ))}
          </ul>
          <More list={lines} empty="There is nothing in it yet." />
        </div>
        <section className="card stack summary" aria-label="Next steps">
          <p className="total">
            Total <span className="amount">{money(order.data.total)}</span>
          </p>
          <ActionForms resource={order} />
        </section>
      </div>
    </>
  );
}

function Status({ order: { data } }: { order: Order }): ReactElement {
  return (
    <span className="badge" style={tint(data.status)}>
      {data.status}
    </span>
  );
}
