import {
  BadRequestException,
  UnsupportedMediaTypeException,
  type HttpException,
} from '@nestjs/common';
import { decodesCharsets } from '../platform/body-parsers.js';
import { BodyProbe } from '../platform/body-probe.js';
import type { HttpRequest } from '../platform/http.js';
import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';

/** The refusal of a body whose text the parser has misread, or could not read; else `undefined`. */
export function encodingFault(request: HttpRequest): HttpException | undefined {
  const probe = BodyProbe.of(request);
  if (!probe || probe.isAscii) return undefined;
  const charset = /;\s*charset\s*=\s*"?([\w.:-]{1,40})/i.exec(
    request.headers['content-type'] ?? '',
  )?.[1];
  if (charset === undefined || /^utf-?8$/i.test(charset)) {
    if (probe.isUtf8) return undefined;
    return new BadRequestException(
      'The request body is not valid UTF-8. Save or send it as UTF-8.',
    );
  }
  if (decodesCharsets(request)) return undefined;
  return new UnsupportedMediaTypeException(
    `The charset "${charset}" is not supported. Send UTF-8.`,
  );
}

/** Takes out what an editor adds to a saved form: a byte-order mark and a closing line break. */
export function trimForm(body: Bag, request: HttpRequest): void {
  const marked = Object.keys(body).find((key) => key.startsWith('\uFEFF'));
  const lineEnd = BodyProbe.of(request)?.lineEnd;
  if (lineEnd) trimLast(body, lineEnd);
  if (marked === undefined || marked === '\uFEFF__proto__') return;
  const key = marked.slice(1);
  body[key] = Object.hasOwn(body, key) ? [body[marked], body[key]].flat() : body[marked];
  delete body[marked];
}

function trimLast(holder: Bag, suffix: string): boolean {
  return Object.keys(holder)
    .reverse()
    .some((key) => {
      const value = holder[key];
      if (isObject(value)) return trimLast(value, suffix);
      if (typeof value !== 'string' || !value.endsWith(suffix)) return false;
      holder[key] = value.slice(0, -suffix.length);
      return true;
    });
}
