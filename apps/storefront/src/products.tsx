import { ActionForm, useFollow, useItems } from 'nestjs-hypermedia/react';
import type { ReactElement } from 'react';
import type { Product, ProductList } from './api.js';
import { money, More, tint } from './parts.js';
import { addressOf, showAs } from './route.js';

/** The catalogue, or a part of it. */
export function ProductsPage({
  products,
  onCart,
}: {
  products: ProductList;
  onCart: () => void;
}): ReactElement {
  const list = useItems(products);
  return (
    <>
      <div className="heading">
        <h1>Products</h1>
        <ActionForm
          resource={products}
          name="list"
          values={{ page: 1, size: undefined, maxPrice: undefined }}
          onSuccess={showAs('products')}
          role="search"
          className="row"
        />
      </div>
      <ul className="products">
        {list.items.map((product) => (
          <li key={product.url} className="card">
            <a href={addressOf('product', product.url)}>
              <Picture product={product} />
              <h2>{product.data.name}</h2>
            </a>
            <Price product={product} />
            <ActionForm
              resource={product}
              name="add-to-cart"
              values={{ quantity: 1 }}
              onSuccess={onCart}
            />
          </li>
        ))}
      </ul>
      <More list={list} empty="No product was found." />
      <ActionForm
        resource={products}
        name="create"
        onSuccess={showAs('product')}
        className="card panel"
      >
        Add a Product
      </ActionForm>
    </>
  );
}

/** One product. A customer is offered the first form, and staff the others. */
export function ProductPage({
  product,
  onCart,
}: {
  product: Product;
  onCart: () => void;
}): ReactElement {
  const { data: category } = useFollow(product, 'category');
  return (
    <div className="columns">
      <Picture product={product} />
      <div className="stack">
        <div>
          {category && (
            <a href={addressOf('products', category.href('products'))}>{category.data.name}</a>
          )}
          <h1>{product.data.name}</h1>
          <Price product={product} />
        </div>
        <ActionForm
          resource={product}
          name="add-to-cart"
          onSuccess={(cart) => {
            onCart();
            showAs('order')(cart);
          }}
          className="row"
        />
        <ActionForm resource={product} name="update" className="card panel" />
        <ActionForm resource={product} name="add-photo" className="card panel" />
      </div>
    </div>
  );
}

function Price({ product: { data } }: { product: Product }): ReactElement {
  return (
    <p className="price">
      {money(data.price)} <span className="hint">{data.available ? 'In stock' : 'Sold out'}</span>
    </p>
  );
}

/** The newest photo that has an image, or the product's initial. */
function Picture({ product }: { product: Product }): ReactElement {
  const { items } = useItems(useFollow(product, 'photos').data);
  const photo = items.findLast((it) => it.can('enclosure'));
  const { name } = product.data;
  return photo ? (
    <img className="picture" src={photo.href('enclosure')} alt={photo.data.caption} />
  ) : (
    <div className="picture" style={tint(name)} data-initial={[...name][0]} />
  );
}
