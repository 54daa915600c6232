import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { tap, type Observable } from 'rxjs';
import { OURS } from '../platform/interceptors.js';
import { unwrap } from '../representation/pairing.js';

const SIGHT = Symbol.for('nestjs-hypermedia:sight');

/** Where the taps leave the value they saw. */
export interface Sight {
  source: unknown;
  /** The id property of the expected resource. */
  readonly id: string;
  /** What has to happen between the app's interceptors and its pipes. */
  readonly prepare: (() => Promise<void>) | undefined;
}

/** Asks the taps to look at this request's result. */
export function watch(request: object, id: string, prepare: Sight['prepare']): Sight {
  const sight = { source: undefined, id, prepare };
  Object.defineProperty(request, SIGHT, { value: sight, configurable: true });
  return sight;
}

/** Sees a result and changes nothing. It holds no state, as all apps of a process share it. */
class Tap implements NestInterceptor {
  readonly [OURS] = true;

  constructor(private readonly place: 'handler' | 'cache') {}

  intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const sight = context.getArgByIndex<{ [SIGHT]?: Sight } | undefined>(0)?.[SIGHT];
    if (!sight) return next.handle();
    const watched = (): Observable<unknown> =>
      next.handle().pipe(tap((value) => this.#note(sight, value)));
    return this.place === 'handler' && sight.prepare ? sight.prepare().then(watched) : watched();
  }

  #note(sight: Sight, value: unknown): void {
    if (this.place === 'handler') sight.source = value ?? null;
    else sight.source ??= unwrap({ source: undefined, shown: value }, sight.id);
  }
}

/** The interceptors that see a result before the app's serializer does. */
export const taps = { handler: new Tap('handler'), cache: new Tap('cache') };
