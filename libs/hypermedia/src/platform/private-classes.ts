import type { GuardsConsumer } from '@nestjs/core/guards/guards-consumer.js';
import type { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import type { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';

/** The classes that Nest has in files of its own, and does not export. */
export interface PrivateClasses {
  readonly ExecutionContextHost: typeof ExecutionContextHost;
  readonly RoutePathFactory: typeof RoutePathFactory;
  /** Only early versions of Nest 11 need it. */
  readonly GuardsConsumer?: typeof GuardsConsumer;
}

/** They are the same for every app of the process. */
let loaded: PrivateClasses | undefined;

/**
 * Loads them, and returns those that this Nest has. A static import of a file that has moved would
 * end the process before the library could explain.
 */
export async function loadPrivateClasses(): Promise<Partial<PrivateClasses>> {
  const [host, factory, guards] = await Promise.all([
    import('@nestjs/core/helpers/execution-context-host.js').catch(() => undefined),
    import('@nestjs/core/router/route-path-factory.js').catch(() => undefined),
    import('@nestjs/core/guards/guards-consumer.js').catch(() => undefined),
  ]);
  const ExecutionContextHost = host?.ExecutionContextHost;
  const RoutePathFactory = factory?.RoutePathFactory;
  if (ExecutionContextHost && RoutePathFactory)
    loaded = { ExecutionContextHost, RoutePathFactory, GuardsConsumer: guards?.GuardsConsumer };
  return { ExecutionContextHost, RoutePathFactory };
}

/** What `loadPrivateClasses` found. */
export function privateClasses(): PrivateClasses {
  if (!loaded) throw new Error('nestjs-hypermedia: HypermediaModule has not been initialized.');
  return loaded;
}
