import './dom.js';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { configure, render, renderHook } from '@testing-library/react';
import userEvent from '@testing-library/user-event';
import { Client } from 'nestjs-hypermedia/client';
import { HypermediaProvider } from 'nestjs-hypermedia/react';
import { StrictMode } from 'react';

export { act, fireEvent, render, screen, waitFor, within } from '@testing-library/react';

configure({ asyncUtilTimeout: 10_000 });

/** A person at the keyboard. */
export const person = () => userEvent.setup({ delay: null, applyAccept: false });

/** A client that notes its requests, such as `GET /tickets`. */
export function clientOf(url, options = {}) {
  const requests = [];
  const client = new Client(url, {
    ...options,
    fetch(target, init) {
      requests.push(`${init.method} ${target.slice(url.length)}`);
      return fetch(target, init);
    },
  });
  return Object.assign(client, { requests });
}

/** The providers, with ways to render inside them. A change to `props` counts from the next render. */
export function providers(props) {
  const queryClient = new QueryClient();
  const wrapper = ({ children }) => (
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        <HypermediaProvider {...props}>{children}</HypermediaProvider>
      </QueryClientProvider>
    </StrictMode>
  );
  return {
    queryClient,
    wrapper,
    hook: (use) => renderHook(use, { wrapper }),
    mount: (element) => render(element, { wrapper }),
  };
}
