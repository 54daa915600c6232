import { ResponseError } from 'nestjs-hypermedia/client';
import { useResource } from 'nestjs-hypermedia/react';
import type { ReactElement } from 'react';
import type { Order, OrderList, Product, ProductList } from './api.js';
import { OrderPage, OrdersPage } from './orders.js';
import { Failure } from './parts.js';
import { ProductPage, ProductsPage } from './products.js';
import type { Route } from './route.js';

interface Props extends Route {
  /** Shown in place of what needs credentials. */
  signIn: ReactElement;
  onCart: () => void;
}

/** Reads a route's resource, and shows its page. */
export function Page({ page, url, signIn, onCart }: Props): ReactElement {
  const { data, error } = useResource<ProductList | Product | OrderList | Order>(url ?? null);
  if (error instanceof ResponseError && error.status === 401) return signIn;
  if (!data) return error ? <Failure error={error} /> : <p role="status">Loading…</p>;

  switch (page) {
    case 'products':
      return <ProductsPage products={data as ProductList} onCart={onCart} />;
    case 'product':
      return <ProductPage product={data as Product} onCart={onCart} />;
    case 'orders':
      return <OrdersPage orders={data as OrderList} onCart={onCart} />;
    case 'order':
      return <OrderPage order={data as Order} />;
  }
}
