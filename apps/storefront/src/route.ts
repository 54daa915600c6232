import { useSyncExternalStore } from 'react';
import { ENTRY } from './api.js';

/* An address of this app is the name of a page, and the URL that the API gave for what is on it. */

const PAGES = ['products', 'product', 'orders', 'order'] as const;

/** The name of a page. */
export type PageName = (typeof PAGES)[number];

/** What an address names. */
export interface Route {
  page: PageName;
  url: string | undefined;
}

/** The address of a page. */
export function addressOf(page: PageName, url: string | undefined): string {
  return `#${page}:${url?.replace(ENTRY.origin, '') ?? ''}`;
}

/** A function that goes to the page of a resource. */
export const showAs =
  (page: PageName) =>
  ({ url }: { url: string | undefined }): void => {
    location.hash = addressOf(page, url);
  };

function subscribe(onChange: () => void): () => void {
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

/** What the address names, or `undefined` on the front page. */
export function useRoute(): Route | undefined {
  const [name, path] = useSyncExternalStore(subscribe, () => location.hash.slice(1)).split(/:(.*)/);
  const page = PAGES.find((it) => it === name);
  const url = path && URL.canParse(path, ENTRY) ? new URL(path, ENTRY) : undefined;
  // Anyone can write an address, and another server's forms must not appear as the shop's.
  return page && url?.origin === ENTRY.origin ? { page, url: url.href } : undefined;
}
