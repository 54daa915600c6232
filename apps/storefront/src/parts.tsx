import { ResponseError } from 'nestjs-hypermedia/client';
import type { ItemsState } from 'nestjs-hypermedia/react';
import type { CSSProperties, ReactElement } from 'react';

const EURO = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });

/** Cents as a price. */
export const money = (cents: number): string => EURO.format(cents / 100);

/** A colour that comes from a text, so that a new product or state has one too. */
export function tint(text: string): CSSProperties {
  const hue = [...text].reduce((sum, it) => (sum * 29 + it.charCodeAt(0)) % 360, 0);
  return { '--hue': hue } as CSSProperties;
}

/** An error in words for a customer. */
export function messageOf(error: Error): string {
  return error instanceof ResponseError ? error.message.replace(/^\d+: /, '') : error.message;
}

/** The page for what could not be read. */
export function Failure({ error }: { error: Error }): ReactElement {
  return (
    <section className="card narrow">
      <h1>This cannot be shown</h1>
      <p role="alert">{messageOf(error)}</p>
    </section>
  );
}

/** The end of a list: a button for the next page, or a word if the list is empty. */
export function More({ list, empty }: { list: ItemsState<unknown>; empty: string }): ReactElement {
  return (
    <div className="more">
      {list.error && <p role="alert">{messageOf(list.error)}</p>}
      {list.items.length === 0 && <p className="hint">{empty}</p>}
      {list.hasNextPage && (
        <button
          type="button"
          className="quiet"
          aria-disabled={list.isFetchingNextPage}
          onClick={list.fetchNextPage}
        >
          Show more
        </button>
      )}
    </div>
  );
}
