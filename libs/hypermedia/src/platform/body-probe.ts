import { isAscii } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { TextDecoder } from 'node:util';

const PROBE = Symbol.for('nestjs-hypermedia:body-probe');

/**
 * Watches a body go by on its way to the app's parser, which replaces bytes that are not UTF-8
 * without a word. It keeps none of the body.
 */
export class BodyProbe {
  /** Whether the bytes, with a form's escapes decoded, are all ASCII; and whether they are UTF-8. */
  isAscii = true;
  isUtf8 = true;
  /** The line breaks that the body ends with. */
  lineEnd = '';
  #decoder: TextDecoder | undefined;
  /** The start of an escape that a chunk ended in. */
  #rest = '';

  /** Starts watching. It reads nothing itself, so the parser's timing stays as it is. */
  static attach(request: IncomingMessage, isForm: boolean): void {
    const probe = new BodyProbe();
    const emit = request.emit.bind(request) as (event: string, ...args: unknown[]) => boolean;
    Object.defineProperty(request, PROBE, { value: probe, configurable: true });
    request.emit = (event: string, ...args: unknown[]): boolean => {
      if (event === 'data' && Buffer.isBuffer(args[0])) probe.#see(args[0], isForm);
      if (event === 'end') probe.#decode(undefined);
      return emit(event, ...args);
    };
  }

  /** The probe of an Express, Fastify or Node request, if it has one. */
  static of(request: object): BodyProbe | undefined {
    return ((request as { raw?: object }).raw ?? request)[PROBE as never];
  }

  #see(chunk: Buffer, isForm: boolean): void {
    // UTF-16 text of ASCII letters is valid UTF-8, but for its zero bytes.
    if (chunk.includes(0)) this.isAscii = this.isUtf8 = false;
    const bytes = isForm ? this.#unescape(chunk) : chunk;
    if (this.isAscii && isAscii(bytes)) return;
    this.isAscii = false;
    this.#decoder ??= new TextDecoder('utf-8', { fatal: true });
    this.#decode(bytes);
  }

  #unescape(chunk: Buffer): Buffer {
    const text = this.#rest + chunk.toString('latin1');
    this.lineEnd = /[\r\n]*$/.exec((this.lineEnd + text).slice(-8))?.[0] ?? '';
    this.#rest = /%[\da-f]?$/i.exec(text.slice(-2))?.[0] ?? '';
    const decoded = text
      .slice(0, text.length - this.#rest.length)
      .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    return Buffer.from(decoded, 'latin1');
  }

  #decode(bytes: Buffer | undefined): void {
    try {
      if (this.isUtf8) this.#decoder?.decode(bytes, { stream: bytes !== undefined });
    } catch {
      this.isUtf8 = false;
    }
  }
}
