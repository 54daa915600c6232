import type { CallHandler, NestInterceptor } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { Soon } from '../support/awaitable.js';
import { OURS } from '../support/symbols.js';

/*
 * A checkpoint is an interceptor of the library's that stands between two of the app's, or between the
 * last and the handler. It holds no state, as all apps of a process share Nest's lists.
 */

const LISTENER = Symbol.for('nestjs-hypermedia:listener');

/** Is told when one request reaches a checkpoint. */
export interface CheckpointListener {
  atCheckpoint(checkpoint: object, next: CallHandler): Observable<unknown>;
  atHandler(next: CallHandler): Soon<Observable<unknown>>;
}

type Listened = { [LISTENER]?: CheckpointListener } | undefined;

/** An interceptor of the library's, and which one it is. */
export type Marked = NestInterceptor & { readonly [OURS]: string };

/** Has the checkpoints call a listener for this request. For any other they do nothing. */
export function listen(request: object, listener: CheckpointListener): void {
  Object.assign(request, { [LISTENER]: listener });
}

/** Makes the checkpoint that goes before one of the app's interceptors. */
export function checkpoint(): Marked {
  const self: Marked = {
    [OURS]: 'checkpoint',
    intercept: (context, next) =>
      context.getArgByIndex<Listened>(0)?.[LISTENER]?.atCheckpoint(self, next) ?? next.handle(),
  };
  return self;
}

/**
 * Makes the checkpoint that goes before a handler. Each interceptor has its cost, so it takes the
 * place of the one that refuses where the module is missing, and does that job too.
 */
export function handlerCheckpoint(moduleCheck: NestInterceptor | undefined): Marked {
  return {
    [OURS]: 'handler',
    intercept: (context, next) =>
      context.getArgByIndex<Listened>(0)?.[LISTENER]?.atHandler(next) ??
      moduleCheck?.intercept(context, next) ??
      next.handle(),
  };
}
