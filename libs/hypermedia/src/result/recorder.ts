import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { map, type Observable } from 'rxjs';
import { OURS } from '../platform/interceptors.js';
import { unwrap } from './pairing.js';

const SIGHT = Symbol.for('nestjs-hypermedia:sight');

/** Where the taps leave the value they saw. */
export interface Sight {
  source: unknown;
  /** Whether the app's serializer was handed `null`, and the library does its work. */
  isWithheld: boolean;
  /** The id property of the expected resource. */
  readonly id: string;
  /** What has to happen between the app's interceptors and its pipes. */
  readonly prepare: (() => Promise<void>) | undefined;
  /** Says whether to keep a result from the serializer. */
  readonly withholds: ((value: unknown) => boolean) | undefined;
}

/** Asks the taps to look at this request's result. */
export function watch(
  request: object,
  { id, prepare, withholds }: Omit<Sight, 'source' | 'isWithheld'>,
): Sight {
  const sight = { source: undefined, isWithheld: false, id, prepare, withholds };
  (request as { [SIGHT]?: Sight })[SIGHT] = sight;
  return sight;
}

/** Sees a result. It holds no state, as all apps of a process share it. */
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
      next.handle().pipe(map((value) => this.#note(sight, value)));
    return this.place === 'handler' && sight.prepare ? sight.prepare().then(watched) : watched();
  }

  #note(sight: Sight, value: unknown): unknown {
    if (this.place === 'cache') {
      sight.source ??= unwrap({ source: undefined, shown: value }, sight.id);
      return value;
    }
    sight.source = value ?? null;
    sight.isWithheld = sight.withholds?.(value) ?? false;
    return sight.isWithheld ? null : value;
  }
}

/** The interceptors that see a result before the app's serializer does. */
export const taps = { handler: new Tap('handler'), cache: new Tap('cache') };
