import type { IncomingMessage } from 'node:http';
import { MIMEType, TextDecoder } from 'node:util';
import { BadRequestException, UnsupportedMediaTypeException } from '@nestjs/common';
import type { Bag } from '../support/types.js';
import { decodeInline, tooLarge, uploadOf, type Upload } from './files.js';
import { invalid, partsOf, type Part } from './multipart-parts.js';

/** As much as Fastify allows in one. Text costs far more to validate than a file of its size. */
const MAX_TEXT_BYTES = 2 ** 20;
/** Printable ASCII that needs no escape. RFC 2046 allows 70 characters. */
const BOUNDARY = /^[ !#-[\]-~]{1,256}$/;

/** Reads a body that no parser has. Past the limit it keeps nothing, and lets the rest drain. */
export function readBytes(stream: IncomingMessage, name: string, limit: number): Promise<Buffer> {
  const coding = stream.headers['content-encoding'] ?? 'identity';
  if (coding !== 'identity')
    throw new UnsupportedMediaTypeException(`${name} cannot have a Content-Encoding.`);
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

/**
 * Splits `multipart/form-data` into its text fields and its files.
 *
 * @param takesJson Whether a field is no file, so that JSON for it is its value though it has a filename.
 */
export function parseMultipart(
  bytes: Buffer,
  contentType: string,
  takesJson: (name: string) => boolean = () => false,
): { fields: Bag; files: Upload[] } {
  const boundary = parametersOf(contentType).get('boundary') ?? '';
  if (!BOUNDARY.test(boundary))
    throw new BadRequestException('The Content-Type names no valid multipart boundary.');
  const parts = partsOf(bytes, boundary).map((it) => ({ ...it, ...dispositionOf(it) }));
  // RFC 7578, 4.6
  const usual = parts.find((it) => it.name === '_charset_')?.bytes.toString('latin1', 0, 40);
  const texts = new Map<string, string[]>();
  const files: Upload[] = [];
  let textBytes = 0;
  for (const { name, filename: given, headers, bytes: sent } of parts) {
    const type = headers.get('content-type') ?? '';
    // Browsers can give a part a type only as a Blob, which they call `blob`.
    const filename = /^[^;]*[/+]json\s*(?:;|$)/i.test(type) && takesJson(name) ? undefined : given;
    const content = undoTransferEncoding(name, sent, headers.get('content-transfer-encoding'));
    textBytes += Buffer.byteLength(name) + (filename ?? content).length;
    if (textBytes > MAX_TEXT_BYTES) throw tooLarge('The text of the form', MAX_TEXT_BYTES);
    if (filename === undefined) {
      const text = decode(name, content, parametersOf(type).get('charset') ?? usual);
      if (name !== '_charset_' && name !== '__proto__')
        texts.set(name, [...(texts.get(name) ?? []), text]);
    } else if (content.length > 0 || filename !== '') {
      // A browser sends a nameless, empty file for an input that was left alone.
      // The bytes are copied, or one small file that is kept would keep the whole body.
      files.push(uploadOf(name, Buffer.from(content), type, filename));
    }
  }
  const fields = Object.fromEntries(
    [...texts].map(([name, all]) => [name, all.length > 1 ? all : all[0]]),
  );
  return { fields, files };
}

/** The parameters of a header. Each is written like those of a media type. */
function parametersOf(header: string): MIMEType['params'] {
  return new MIMEType(header.replace(/^[^;]*/, 'a/b')).params;
}

function dispositionOf({ headers }: Part): { name: string; filename: string | undefined } {
  const header = headers.get('content-disposition') ?? '';
  // A backslash before anything but a quote or another is one of a Windows path.
  const parameters = parametersOf(header.replace(/\\[\\"]?/g, (it) => (it === '\\' ? '\\\\' : it)));
  const read = (key: string): string | undefined => {
    const [, charset, escaped] =
      /^([\w-]+)'[\w-]*'(.*)$/.exec(parameters.get(`${key}*`) ?? '') ?? [];
    const text = escaped ?? parameters.get(key);
    if (text === null) return undefined;
    // Browsers escape quotes and line breaks; RFC 8187 escapes any byte.
    const escapes = escaped === undefined ? /%(22|0A|0D)/g : /%([\da-f]{2})/gi;
    const bytes = text.replace(escapes, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    return decodeName(Buffer.from(bytes, 'latin1'), charset);
  };
  const name = /^\s*form-data\s*;/i.test(header) ? read('name') : undefined;
  if (name === undefined) throw invalid('a part has no Content-Disposition with a name');
  return { name, filename: read('filename')?.replace(/^.*[/\\]/s, '') };
}

/** Older clients write a file's name in Latin-1, which is no reason to refuse the file. */
function decodeName(bytes: Buffer, charset: string | undefined): string {
  try {
    return decode('', bytes, charset);
  } catch {
    return bytes.toString('latin1');
  }
}

function decode(name: string, bytes: Buffer, charset = 'UTF-8'): string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(charset, { fatal: true });
  } catch {
    const message = `${name} has the charset "${charset.slice(0, 40)}", which is not supported`;
    throw new UnsupportedMediaTypeException([{ field: name, message }]);
  }
  try {
    // As a stream, because Node 20 otherwise reads windows-1252's € as a control character.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new BadRequestException([{ field: name, message: `${name} is not valid ${charset}` }]);
  }
}

/** RFC 7578 deprecates the header, but clients that come from mail still send it. */
function undoTransferEncoding(name: string, bytes: Buffer, encoding = 'binary'): Buffer {
  if (/^(?:7bit|8bit|binary)$/i.test(encoding.trim())) return bytes;
  if (/^base64$/i.test(encoding.trim())) return decodeInline(name, bytes.toString('latin1')).buffer;
  const message = `${name} has a Content-Transfer-Encoding that is not supported`;
  throw new UnsupportedMediaTypeException([{ field: name, message }]);
}
