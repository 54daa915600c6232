import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { HypermediaProvider } from 'nestjs-hypermedia/react';
import { StrictMode, useMemo, useState, type ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import { clientFor } from './api.js';
import { Shop } from './shop.js';

const queryClient = new QueryClient();

function App(): ReactElement {
  const [token, setToken] = useState(sessionStorage.getItem('token') ?? undefined);
  // Each client has a cache of its own, so the next user sees nothing of the last.
  const client = useMemo(() => clientFor(token && `Bearer ${token}`), [token]);
  const keep = (next: string | undefined): void => {
    if (next) sessionStorage.setItem('token', next);
    else sessionStorage.removeItem('token');
    setToken(next);
  };
  return (
    <QueryClientProvider client={queryClient}>
      <HypermediaProvider client={client}>
        <Shop hasToken={token !== undefined} onToken={keep} />
      </HypermediaProvider>
    </QueryClientProvider>
  );
}

createRoot(document.querySelector('#app') as Element).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
