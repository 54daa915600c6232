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
}

/** Asks the taps to look at this request's result. */
export function watch(request: object, id: string): Sight {
  const sight = { source: undefined, id };
  Object.defineProperty(request, SIGHT, { value: sight, configurable: true });
  return sight;
}

/** Sees a result and changes nothing. It holds no state, as all apps of a process share it. */
class Tap implements NestInterceptor {
  readonly [OURS] = true;

  constructor(private readonly note: (sight: Sight, value: unknown) => void) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const sight = context.getArgByIndex<{ [SIGHT]?: Sight } | undefined>(0)?.[SIGHT];
    return sight ? next.handle().pipe(tap((value) => this.note(sight, value))) : next.handle();
  }
}

/** The interceptors that see a result before the app's serializer does. */
export const taps = {
  handler: new Tap((sight, value) => (sight.source = value)),
  cache: new Tap(
    (sight, shown) => (sight.source ??= unwrap({ source: undefined, shown }, sight.id)),
  ),
};
