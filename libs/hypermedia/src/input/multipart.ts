import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { MIMEType } from 'node:util';
import {
  BadRequestException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import { MULTIPART_TYPE } from '../platform/body-parsers.js';
import type { Bag } from '../support/types.js';
import { tooLarge, uploadOf, type Upload } from './files.js';

/** As many as Express allows in a form-encoded body. */
const MAX_PARTS = 1000;
/** As much as Fastify allows in one. Text costs far more to validate than a file of its size. */
const MAX_TEXT_BYTES = 2 ** 20;
/** Printable ASCII that needs no escape. RFC 2046 allows 70 characters. */
const BOUNDARY = /^[ !#-[\]-~]{1,256}$/;

/** Reads a body that no parser has. Past the limit it keeps nothing, and lets the rest drain. */
export function readBytes(stream: IncomingMessage, name: string, limit: number): Promise<Buffer> {
  const coding = stream.headers['content-encoding'] ?? 'identity';
  if (coding !== 'identity')
    throw new UnsupportedMediaTypeException('An upload cannot have a Content-Encoding.');
  if (Number(stream.headers['content-length']) > limit) throw tooLarge(name, limit);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const abort = (): void => reject(new BadRequestException('The upload was broken off.'));
    if (stream.destroyed) abort();
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) return void chunks.push(chunk);
      if (size - chunk.length <= limit) reject(tooLarge(name, limit));
      chunks.length = 0;
    });
    stream
      .on('end', () => resolve(Buffer.concat(chunks)))
      .on('error', abort)
      .on('close', abort);
  });
}

/** Splits `multipart/form-data` into its text fields and its files, with Node's own parser. */
export async function parseMultipart(
  bytes: Buffer,
  contentType: string,
): Promise<{ fields: Bag; files: Upload[] }> {
  const boundary = boundaryOf(contentType);
  const parts = partsOf(bytes, boundary);
  // Written anew, so that the parser cannot find another boundary than the one that was counted.
  const headers = { 'content-type': `${MULTIPART_TYPE}; boundary="${boundary}"` };
  const response = new Response(bytes, { headers });
  const form = await response.formData().catch(() => {
    throw new BadRequestException('The body is not valid multipart/form-data.');
  });
  const texts = new Map<string, string[]>();
  const files: Upload[] = [];
  let textBytes = 0;
  for (const [i, [name, value]] of [...form].entries()) {
    textBytes += Buffer.byteLength(name + (typeof value === 'string' ? value : value.name));
    if (textBytes > MAX_TEXT_BYTES) throw tooLarge('The text of the form', MAX_TEXT_BYTES);
    if (typeof value === 'string') {
      if (value.includes('\uFFFD') && !isUtf8(parts[i] ?? bytes)) {
        throw new BadRequestException([{ field: name, message: `${name} is not valid UTF-8` }]);
      }
      texts.set(name, [...(texts.get(name) ?? []), value]);
    } else if (value.size > 0 || value.name !== '') {
      // A browser sends a nameless, empty file for an input that was left alone.
      files.push(uploadOf(name, Buffer.from(await value.arrayBuffer()), value.type, value.name));
    }
  }
  texts.delete('__proto__');
  const fields = Object.fromEntries(
    [...texts].map(([name, all]) => [name, all.length > 1 ? all : all[0]]),
  );
  return { fields, files };
}

function boundaryOf(contentType: string): string {
  const boundary =
    new MIMEType(contentType.replace(/^[^;]*/, MULTIPART_TYPE)).params.get('boundary') ?? '';
  if (BOUNDARY.test(boundary)) return boundary;
  throw new BadRequestException('The Content-Type names no valid multipart boundary.');
}

/** The bytes of each part, with its headers. */
function partsOf(bytes: Buffer, boundary: string): Buffer[] {
  const parts: Buffer[] = [];
  const delimiter = `--${boundary}`;
  for (let start = bytes.indexOf(delimiter); start >= 0;) {
    const end = bytes.indexOf(delimiter, start + delimiter.length);
    if (end >= 0 && parts.push(bytes.subarray(start, end)) > MAX_PARTS)
      throw new PayloadTooLargeException(`The body has more than ${MAX_PARTS} parts.`);
    start = end;
  }
  return parts;
}
