import { filter, map, Observable, type Subscriber } from 'rxjs';
import type { AppInterceptor } from '../platform/interceptor-chain.js';

/** How the library spares Nest's serializer its work on one request. */
export interface Shortcuts {
  /** The serializer's place among the app's interceptors. */
  readonly position: number;
  /** Whether the response's data can be made straight from the handler's result. */
  skips(result: unknown): boolean;
  /** What the serializer would make of a value; `undefined` leaves that to it. */
  serialize(value: unknown): object | undefined;
}

/** Keeps one request's result as it was before the app's interceptors changed it. */
export class Recorder {
  /** `undefined` if an interceptor answered in the handler's place, unless that was a cache. */
  returned: unknown;
  hasHandlerRun = false;
  /** Whether the app's serializer was handed `null`, and the library does its work. */
  isSerializerSkipped = false;
  #outsideSerializer: Subscriber<unknown> | undefined;

  /** @param rawFrom The place from which on no serializer has seen a value. */
  constructor(
    private readonly chain: readonly AppInterceptor[],
    private readonly rawFrom: number,
    private readonly shortcuts: Shortcuts | undefined,
  ) {}

  /** Watches what comes out of one of the app's interceptors. */
  around(position: number, values: Observable<unknown>): Observable<unknown> {
    if (position === this.shortcuts?.position)
      return new Observable((it) => values.subscribe((this.#outsideSerializer = it)));
    if (position < this.rawFrom || this.chain[position]?.kind !== 'cache')
      return this.#towardsSerializer(position, values);
    const noted = values.pipe(map((value) => ((this.returned ??= value), value)));
    return this.#towardsSerializer(position, noted);
  }

  /** Watches what comes out of the handler. */
  aroundHandler(values: Observable<unknown>): Observable<unknown> {
    const note = (value: unknown): unknown => {
      this.returned = value ?? null;
      this.hasHandlerRun = true;
      this.isSerializerSkipped = this.shortcuts?.skips(value) ?? false;
      return this.isSerializerSkipped ? null : value;
    };
    return this.#towardsSerializer(this.chain.length, values.pipe(map(note)));
  }

  /** A value that the compiled rules serialize goes around Nest's serializer, to the next interceptor. */
  #towardsSerializer(position: number, values: Observable<unknown>): Observable<unknown> {
    const { shortcuts } = this;
    if (shortcuts?.position !== position - 1) return values;
    return values.pipe(
      filter((value) => {
        const plain = this.#outsideSerializer && shortcuts.serialize(value);
        if (plain) this.#outsideSerializer?.next(plain);
        return !plain;
      }),
    );
  }
}
