import { useQueryClient } from '@tanstack/react-query';
import {
  createContext,
  useContext,
  useEffect,
  useMemo,
  useRef,
  type ReactElement,
  type ReactNode,
} from 'react';
import { HypermediaError, ResponseError, type Resource } from '../../client/src/index.js';
import { resourceQuery, scopeOf, type ResourceQuery } from './query.js';
import type { AnyClient } from './types.js';

const MAX_RETRIES = 3;

/** What `HypermediaProvider` takes. */
export interface HypermediaProviderProps {
  /** Without `user`, each client has a cache of its own. So make a new one when the credentials change, and only then. */
  client: AnyClient;
  /** Who is signed in, or `null`. Needed if a cookie says that, and for server rendering. */
  user?: string | number | null;
  children?: ReactNode;
}

/** The queries of the present user. */
export interface Scope {
  readonly scope: string;
  readonly of: (
    url: string | undefined,
    headers?: Record<string, string>,
  ) => ResourceQuery<Resource>;
}

const Context = createContext<Scope | undefined>(undefined);

/** Whether an error is one that asking again would not change. */
const isFinal = (error: unknown): boolean =>
  error instanceof ResponseError
    ? error.status < 500 && error.status !== 408 && error.status !== 429
    : error instanceof HypermediaError;

/** Gives the hooks their client. It stands inside a `QueryClientProvider`. */
export function HypermediaProvider({
  client,
  user,
  children,
}: HypermediaProviderProps): ReactElement {
  const queryClient = useQueryClient();
  const scope = scopeOf(client, user);
  const queries = useMemo((): Scope => {
    const retry =
      queryClient.getDefaultOptions().queries?.retry ??
      ((count: number, error: unknown) => count < MAX_RETRIES && !isFinal(error));
    return {
      scope,
      of: (url, headers) => Object.assign(resourceQuery(client, { url, user, headers }), { retry }),
    };
  }, [queryClient, client, user, scope]);

  const last = useRef(scope);
  useEffect(() => {
    if (last.current !== scope)
      queryClient.removeQueries({ queryKey: ['hypermedia', last.current] });
    last.current = scope;
  }, [queryClient, scope]);

  // The key starts the children afresh, as their state may hold the last user's data too.
  return (
    <Context.Provider key={scope} value={queries}>
      {children}
    </Context.Provider>
  );
}

/** The nearest provider's queries. */
export function useScope(): Scope {
  const queries = useContext(Context);
  if (!queries)
    throw new HypermediaError('A hypermedia hook needs a <HypermediaProvider> around it.');
  return queries;
}
