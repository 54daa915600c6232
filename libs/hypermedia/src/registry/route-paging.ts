import type { PageKeys } from '../decorators/result-options.js';
import { sampleOf } from '../forms/class-shape.js';
import { builtInShape } from '../forms/shape.js';
import type { Target } from '../model/submission.js';
import { defined } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { ResultOptions } from './result-shape.js';
import type { TransitionType } from './transitions.js';

/** How a route is told which page is meant. */
export interface RoutePaging {
  readonly keys: Target['pageKeys'];
  /** What the transition says, and what the app says as far as the route may read those keys. */
  readonly told: PageKeys;
  /** The query keys that it declares, each with its default. */
  readonly declared: Bag;
  /** Whether the handler can be reading a query key. */
  readonly mayRead: (key: string) => boolean;
}

/** Works out a route's paging from its options, the app's, and its `@Query()` parameters. */
export function routePaging(
  { args, inputs, options, readsRequest, guesses }: TransitionType,
  app: ResultOptions,
): RoutePaging {
  const declared: Bag = {};
  const query = inputs.filter((it) => it.location === 'query');
  let isOpen = readsRequest || query.every((it) => it.isOnlyDescribed);
  for (const { location, key, type, schema } of args) {
    if (location !== 'query' || key !== undefined) continue;
    // A property without a validator is no field, but the handler may read it.
    if (type && !builtInShape(type)) Object.assign(declared, sampleOf(type, guesses));
    else isOpen ||= schema === undefined;
  }
  for (const { field } of query) declared[field.name] = field.default;
  const mayRead = (key: string): boolean => isOpen || Object.hasOwn(declared, key);

  const inherited = Object.entries(app.pageKeys ?? {}).filter(([name, key]) => {
    if (name === 'offset' && options.pageKeys?.page !== undefined) return false;
    return name === 'first' || mayRead(key as string);
  });
  const told: PageKeys = { ...Object.fromEntries(inherited), ...defined(options.pageKeys ?? {}) };
  const result = options.result ?? app.result;
  const statesOffset = typeof result === 'object' && result.offset !== undefined;
  const keys = defined({
    page: told.page ?? 'page',
    size: told.size ?? ('limit' in declared && !('size' in declared) ? 'limit' : 'size'),
    cursor: told.cursor ?? 'cursor',
    offset: told.offset ?? (statesOffset ? 'offset' : undefined),
  });
  return { keys, told, declared, mayRead };
}
