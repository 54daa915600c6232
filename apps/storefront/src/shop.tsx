import { ResponseError } from 'nestjs-hypermedia/client';
import { useFollow, useResource } from 'nestjs-hypermedia/react';
import { useEffect, useRef, useState, type ReactElement, type ReactNode } from 'react';
import type { EntryPoint } from './api.js';
import { Page } from './page.js';
import { Failure, money } from './parts.js';
import { addressOf, useRoute, type PageName } from './route.js';
import { SignIn } from './sign-in.js';

interface Props {
  hasToken: boolean;
  onToken: (token: string | undefined) => void;
}

/** The frame around each page. Its menu has what the entry point and the session link to. */
export function Shop({ hasToken, onToken }: Props): ReactElement {
  const { data: shop, error } = useResource<EntryPoint>();
  const { data: session, refetch } = useFollow(shop, 'session');
  const { data: cart } = useFollow(session, 'cart');
  const { page, url } = useRoute() ?? { page: 'products', url: shop?.href('products') };
  const [isSigningIn, setSigningIn] = useState(false);
  const signIn = <SignIn onToken={onToken} />;

  // Screen readers start at the new page, as they would after a link to another document.
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    if (location.hash) main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [url]);

  const entry = (name: PageName, href: string | undefined, text: ReactNode): ReactNode =>
    href && (
      <a
        href={addressOf(name, href)}
        aria-current={href === url && !isSigningIn ? 'page' : undefined}
        onClick={() => setSigningIn(false)}
      >
        {text}
      </a>
    );
  const isExpired = error instanceof ResponseError && error.status === 401;
  return (
    <>
      <header>
        <a className="brand" href="#" onClick={() => setSigningIn(false)}>
          {shop?.data.title ?? 'The Shop'}
        </a>
        <nav aria-label="Main">
          {entry('products', shop?.href('products'), 'Products')}
          {entry('orders', shop?.href('orders'), 'Orders')}
          {entry(
            'order',
            cart?.url,
            <>
              Cart <small>{money(cart?.data.total ?? 0)}</small>
            </>,
          )}
        </nav>
        <div className="account">
          {hasToken && session?.data.name}
          <button
            type="button"
            className="quiet"
            onClick={() => {
              if (!hasToken) return setSigningIn(true);
              location.hash = '';
              onToken(undefined);
            }}
          >
            {hasToken ? 'Sign out' : 'Sign in'}
          </button>
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        {isSigningIn || isExpired ? (
          signIn
        ) : error && !shop ? (
          <Failure error={error} />
        ) : (
          // A new cart is nothing that the session mentions yet, so only this app knows to ask again.
          <Page page={page} url={url} signIn={signIn} onCart={() => void refetch()} />
        )}
      </main>
    </>
  );
}
