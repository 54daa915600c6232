/* eslint-disable */
// Written by `nestjs-hypermedia types`. Run that again rather than edit this file.
import { Client } from "nestjs-hypermedia/client";
import type { ClientOptions, Resource, TypedClient, TypedResource } from "nestjs-hypermedia/client";

/** A client of this API. It knows the entry URL, and finds the rest by name. */
export function connect(url: string | URL, options?: ClientOptions): TypedClient<EntryPoint> {
  return new Client(url, options) as unknown as TypedClient<EntryPoint>;
}

export type EntryPoint = TypedResource<{
  data: { title?: string; version: string };
  links: {
    self: { input: Record<string, never>; result: EntryPoint };
    session: { input: Record<string, never>; result: Session };
    categories: { input: Record<string, never>; result: CategoryList };
    products: { input: Record<string, never>; result: ProductList };
    customers: { input: Record<string, never>; result: CustomerList };
    orders: { input: Record<string, never>; result: OrderList };
  };
  actions: Record<never, never>;
  item: never;
  hasAllNames: true;
}>;

export type Session = TypedResource<{
  data: {
    name: string;
    role: string;
    customerId: unknown;
  };
  links: {
    self: { input: Record<string, never>; result: Session };
    customer: { input: Record<string, never>; result: Customer };
    cart: { input: Record<string, never>; result: Order };
  };
  actions: {
    "sign-in": { input: Record<string, never>; result: Session };
    /** Gives a Bearer token that signs you in for a day. */
    "create-token": { input: Record<string, never>; result: Token };
  };
  item: never;
  hasAllNames: true;
}>;

export type SessionList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: SessionList };
    first: { input: Record<string, never>; result: SessionList };
    prev: { input: Record<string, never>; result: SessionList };
    next: { input: Record<string, never>; result: SessionList };
    last: { input: Record<string, never>; result: SessionList };
  };
  actions: Record<never, never>;
  item: Session;
  hasAllNames: true;
}>;

export type Customer = TypedResource<{
  data: {
    id: number;
    name: string;
    email: string;
  };
  links: {
    self: { input: Record<string, never>; result: Customer };
    collection: { input: Record<string, never>; result: CustomerList };
    orders: {
      input: {
        page?: number;
        size?: number;
        status?: "cart" | "placed" | "paid" | "shipped" | "cancelled";
      };
      result: OrderList;
    };
  };
  actions: {
    update: {
      input: {
        name?: string;
        email?: string;
      };
      result: Customer;
    };
    orders: {
      input: {
        page?: number;
        size?: number;
        status?: "cart" | "placed" | "paid" | "shipped" | "cancelled";
      };
      result: OrderList;
    };
  };
  item: never;
  hasAllNames: true;
}>;

export type CustomerList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: CustomerList };
    first: { input: Record<string, never>; result: CustomerList };
    prev: { input: Record<string, never>; result: CustomerList };
    next: { input: Record<string, never>; result: CustomerList };
    last: { input: Record<string, never>; result: CustomerList };
    list: {
      input: {
        cursor?: number;
        size?: number;
      };
      result: CustomerList;
    };
  };
  actions: {
    list: {
      input: {
        cursor?: number;
        size?: number;
      };
      result: CustomerList;
    };
  };
  item: Customer;
  hasAllNames: true;
}>;

export type OrderState = "cart" | "placed" | "paid" | "shipped" | "cancelled";

/** A cart, and what becomes of it. Amounts are in cents. */
export type Order = TypedResource<{
  data: {
    id: number;
    status: OrderState;
    version: number;
    customerId: number;
    total: number;
  };
  links: {
    self: { input: Record<string, never>; result: Order };
    collection: { input: Record<string, never>; result: OrderList };
    customer: { input: Record<string, never>; result: Customer };
    items: { input: Record<string, never>; result: LineItem };
  };
  actions: {
    "add-item": {
      input: {
        productId: number;
        quantity?: number;
      };
      result: Order;
    };
    checkout: { input: Record<string, never>; result: Order };
    pay: {
      input: {
        /** Nothing is charged: this shop is an example. */
        method: "card" | "transfer";
      };
      result: Order;
    };
    ship: { input: Record<string, never>; result: Order };
    cancel: { input: Record<string, never>; result: Order };
  };
  item: never;
  hasAllNames: true;
}>;

export type OrderList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: OrderList };
    first: { input: Record<string, never>; result: OrderList };
    prev: { input: Record<string, never>; result: OrderList };
    next: { input: Record<string, never>; result: OrderList };
    last: { input: Record<string, never>; result: OrderList };
    list: {
      input: {
        page?: number;
        size?: number;
        status?: "cart" | "placed" | "paid" | "shipped" | "cancelled";
      };
      result: OrderList;
    };
  };
  actions: {
    list: {
      input: {
        page?: number;
        size?: number;
        status?: "cart" | "placed" | "paid" | "shipped" | "cancelled";
      };
      result: OrderList;
    };
    create: { input: Record<string, never>; result: Order };
  };
  item: Order;
  hasAllNames: true;
}>;

export type LineItemState = "cart" | "placed" | "paid" | "shipped" | "cancelled";

export type LineItem = TypedResource<{
  data: {
    productId: number;
    name: string;
    unitPrice: number;
    quantity: number;
  };
  links: {
    self: { input: Record<string, never>; result: LineItem };
    product: { input: Record<string, never>; result: Product };
    order: { input: Record<string, never>; result: Order };
  };
  actions: {
    "change-quantity": {
      input: {
        quantity?: number;
      };
      result: Order;
    };
    remove: { input: Record<string, never>; result: Order };
  };
  item: never;
  hasAllNames: true;
}>;

export type LineItemList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: LineItemList };
    first: { input: Record<string, never>; result: LineItemList };
    prev: { input: Record<string, never>; result: LineItemList };
    next: { input: Record<string, never>; result: LineItemList };
    last: { input: Record<string, never>; result: LineItemList };
  };
  actions: Record<never, never>;
  item: LineItem;
  hasAllNames: true;
}>;

/** Something for sale. Its price is in euro cents. */
export type Product = TypedResource<{
  data: {
    id: number;
    name: string;
    price: number;
    available: boolean;
    categoryId: unknown;
    version: number;
    updatedAt: string;
  };
  links: {
    self: { input: Record<string, never>; result: Product };
    collection: { input: Record<string, never>; result: ProductList };
    category: { input: Record<string, never>; result: Category };
    photos: { input: Record<string, never>; result: PhotoList };
  };
  actions: {
    update: {
      input: {
        name?: string;
        price?: number;
        available?: boolean;
        categoryId?: number | null;
      };
      result: Product;
    };
    "add-photo": {
      input: {
        caption?: string;
        file: Blob;
      };
      result: Photo;
    };
    "add-photo-inline": {
      input: {
        caption?: string;
        file: Blob;
      };
      result: Photo;
    };
    "reserve-photo": {
      input: {
        caption?: string;
      };
      result: Photo;
    };
    "add-to-cart": {
      input: {
        quantity?: number;
      };
      result: Order;
    };
  };
  item: never;
  hasAllNames: true;
}>;

export type ProductList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: ProductList };
    first: { input: Record<string, never>; result: ProductList };
    prev: { input: Record<string, never>; result: ProductList };
    next: { input: Record<string, never>; result: ProductList };
    last: { input: Record<string, never>; result: ProductList };
    list: {
      input: {
        page?: number;
        size?: number;
        name?: string;
        maxPrice?: number;
      };
      result: ProductList;
    };
    cheapest: {
      input: {
        page?: number;
        limit?: number;
      };
      result: ProductList;
    };
  };
  actions: {
    list: {
      input: {
        page?: number;
        size?: number;
        name?: string;
        maxPrice?: number;
      };
      result: ProductList;
    };
    cheapest: {
      input: {
        page?: number;
        limit?: number;
      };
      result: ProductList;
    };
    create: {
      input: {
        name: string;
        price: number;
        available: boolean;
        categoryId?: number | null;
      };
      result: Product;
    };
  };
  item: Product;
  hasAllNames: true;
}>;

export type Category = TypedResource<{
  data: {
    id: number;
    name: string;
    parentId: unknown;
  };
  links: {
    self: { input: Record<string, never>; result: Category };
    collection: { input: Record<string, never>; result: CategoryList };
    up: { input: Record<string, never>; result: Category };
    children: { input: Record<string, never>; result: Category };
    products: {
      input: {
        page?: number;
        size?: number;
      };
      result: ProductList;
    };
  };
  actions: {
    products: {
      input: {
        page?: number;
        size?: number;
      };
      result: ProductList;
    };
  };
  item: never;
  hasAllNames: true;
}>;

export type CategoryList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: CategoryList };
    first: { input: Record<string, never>; result: CategoryList };
    prev: { input: Record<string, never>; result: CategoryList };
    next: { input: Record<string, never>; result: CategoryList };
    last: { input: Record<string, never>; result: CategoryList };
  };
  actions: Record<never, never>;
  item: Category;
  hasAllNames: true;
}>;

export type Token = TypedResource<{
  data: {
    token: string;
    expiresAt: string;
  };
  links: Record<never, never>;
  actions: Record<never, never>;
  item: never;
  hasAllNames: true;
}>;

export type TokenList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: TokenList };
    first: { input: Record<string, never>; result: TokenList };
    prev: { input: Record<string, never>; result: TokenList };
    next: { input: Record<string, never>; result: TokenList };
    last: { input: Record<string, never>; result: TokenList };
  };
  actions: Record<never, never>;
  item: Token;
  hasAllNames: true;
}>;

export type PhotoState = "reserved" | "stored";

export type Photo = TypedResource<{
  data: {
    id: number;
    productId: number;
    caption: string;
    mediaType: unknown;
  };
  links: {
    self: { input: Record<string, never>; result: Photo };
    product: { input: Record<string, never>; result: Product };
    enclosure: { input: Record<string, never>; result: Resource };
  };
  actions: {
    upload: { input: Blob; result: Photo };
  };
  item: never;
  hasAllNames: true;
}>;

export type PhotoList = TypedResource<{
  data: { page?: number; size?: number; total?: number; pages?: number };
  links: {
    self: { input: Record<string, never>; result: PhotoList };
    first: { input: Record<string, never>; result: PhotoList };
    prev: { input: Record<string, never>; result: PhotoList };
    next: { input: Record<string, never>; result: PhotoList };
    last: { input: Record<string, never>; result: PhotoList };
  };
  actions: Record<never, never>;
  item: Photo;
  hasAllNames: true;
}>;
