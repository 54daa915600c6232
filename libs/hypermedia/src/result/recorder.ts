import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { map, type Observable } from 'rxjs';
import { OURS } from '../platform/interceptors.js';
import { after, type Soon } from '../support/awaitable.js';

const RECORDING = Symbol.for('nestjs-hypermedia:recording');

/** What to do where the app's interceptors end and its pipes begin. */
export interface RecordingOptions {
  /** What has to happen before the pipes. */
  readonly prepare: (() => Soon<void>) | undefined;
  /** Says whether to keep a result from the app's serializer. */
  readonly skipsSerializer: ((value: unknown) => boolean) | undefined;
}

/** A result as it was before the app's interceptors changed it. */
export interface Recording extends RecordingOptions {
  /** `undefined` if an interceptor answered in the handler's place, unless that was a cache. */
  returned: unknown;
  hasHandlerRun: boolean;
  /** Whether the app's serializer was handed `null`, and the library does its work. */
  isSerializerSkipped: boolean;
}

/** Asks the recorders to keep this request's result. */
export function record(request: object, { prepare, skipsSerializer }: RecordingOptions): Recording {
  const recording = {
    returned: undefined,
    hasHandlerRun: false,
    isSerializerSkipped: false,
    prepare,
    skipsSerializer,
  };
  (request as { [RECORDING]?: Recording })[RECORDING] = recording;
  return recording;
}

/** It holds no state, as all apps of a process share it. */
class Recorder implements NestInterceptor {
  readonly [OURS]: string;

  constructor(private readonly place: 'handler' | 'cache') {
    this[OURS] = place;
  }

  intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const request = context.getArgByIndex<{ [RECORDING]?: Recording } | undefined>(0);
    const recording = request?.[RECORDING];
    if (!recording) return next.handle();
    const run = (): Observable<unknown> =>
      next.handle().pipe(map((value) => this.#note(recording, value)));
    const prepared = this.place === 'handler' ? recording.prepare?.() : undefined;
    return after(prepared, run);
  }

  #note(recording: Recording, value: unknown): unknown {
    if (this.place === 'cache') {
      recording.returned ??= value;
      return value;
    }
    recording.returned = value ?? null;
    recording.hasHandlerRun = true;
    recording.isSerializerSkipped = recording.skipsSerializer?.(value) ?? false;
    return recording.isSerializerSkipped ? null : value;
  }
}

/** The interceptors that see a result before the app's own do. */
export const recorders = { handler: new Recorder('handler'), cache: new Recorder('cache') };
