import type { IncomingMessage } from 'node:http';
import {
  BadRequestException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { Bag } from '../support/types.js';
import { tooLarge, uploadOf, type Upload } from './files.js';

/** As many as Express allows in a form-encoded body. */
const MAX_PARTS = 1000;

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
  checkParts(bytes, contentType);
  const response = new Response(bytes, { headers: { 'content-type': contentType } });
  const form = await response.formData().catch(() => {
    throw new BadRequestException('The body is not valid multipart/form-data.');
  });
  const texts = new Map<string, string[]>();
  const files: Upload[] = [];
  for (const [name, value] of form) {
    if (typeof value === 'string') {
      if (value.includes('\uFFFD') && !bytes.includes(value)) {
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

function checkParts(bytes: Buffer, contentType: string): void {
  const delimiter = `--${/;\s*boundary="?([^";]+)/i.exec(contentType)?.[1] ?? '\0'}`;
  for (
    let at = bytes.indexOf(delimiter), parts = 0;
    at >= 0;
    at = bytes.indexOf(delimiter, at + 1)
  ) {
    if (parts++ > MAX_PARTS)
      throw new PayloadTooLargeException(`The body has more than ${MAX_PARTS} parts.`);
  }
}
