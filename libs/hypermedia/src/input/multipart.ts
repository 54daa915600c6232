import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { MIMEType, TextDecoder } from 'node:util';
import { Dicer } from '@fastify/busboy';
import {
  BadRequestException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { Bag } from '../support/types.js';
import { decodeInline, tooLarge, uploadOf, type Upload } from './files.js';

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

/** One part, with its headers still in bytes. */
interface Part {
  readonly headers: Partial<Record<string, string[]>>;
  readonly bytes: Buffer;
}

const invalid = (cause: string): BadRequestException =>
  new BadRequestException(`The body is not valid multipart/form-data: ${cause}.`);

/** Splits `multipart/form-data` into its text fields and its files. */
export function parseMultipart(
  bytes: Buffer,
  contentType: string,
): { fields: Bag; files: Upload[] } {
  const parts = partsOf(bytes, contentType).map((it) => ({ ...it, ...dispositionOf(it) }));
  // RFC 7578, 4.6
  const usual = parts.find((it) => it.name === '_charset_')?.bytes.toString('latin1', 0, 40);
  const texts = new Map<string, string[]>();
  const files: Upload[] = [];
  let textBytes = 0;
  for (const { name, filename, headers, bytes: sent } of parts) {
    const [type = ''] = headers['content-type'] ?? [];
    const content = undoTransferEncoding(name, sent, headers['content-transfer-encoding']?.[0]);
    textBytes += Buffer.byteLength(name) + (filename ?? content).length;
    if (textBytes > MAX_TEXT_BYTES) throw tooLarge('The text of the form', MAX_TEXT_BYTES);
    if (filename === undefined) {
      const text = decode(name, content, parametersOf(type).get('charset') ?? usual);
      if (name !== '_charset_' && name !== '__proto__')
        texts.set(name, [...(texts.get(name) ?? []), text]);
    } else if (content.length > 0 || filename !== '') {
      // A browser sends a nameless, empty file for an input that was left alone.
      files.push(uploadOf(name, content, type, filename));
    }
  }
  const fields = Object.fromEntries(
    [...texts].map(([name, all]) => [name, all.length > 1 ? all : all[0]]),
  );
  return { fields, files };
}

/**
 * Busboy's own splitter. Its layer for forms is not used, as that replaces bad bytes, reads most
 * charsets as Latin-1 and skips a part that it cannot name, all without a word.
 */
function partsOf(body: Buffer, contentType: string): Part[] {
  const isMarked = body.toString('utf8', 0, 3) === '\uFEFF';
  const { bytes, boundary } = withBoundary(body.subarray(isMarked ? 3 : 0), contentType);
  if (hasStrayBoundary(bytes, boundary)) throw invalid('a boundary does not follow a CRLF');
  const found: { stream: Dicer.PartStream; headers: Part['headers'] }[] = [];
  let isComplete = false;
  const dicer = new Dicer({ boundary })
    .on('error', () => undefined)
    .on('trailer', () => (isComplete = true))
    .on('part', (stream) => {
      const part = { stream, headers: {} };
      if (found.push(part) > MAX_PARTS)
        throw new PayloadTooLargeException(`The body has more than ${MAX_PARTS} parts.`);
      stream.on('header', (headers) => (part.headers = headers));
    });
  // One write is parsed at once. The end shows only by what follows it.
  dicer.write(Buffer.concat([bytes, Buffer.from('\r\n.')]));
  if (!isComplete) throw invalid('it has no closing boundary');
  return found.map(({ stream, headers }) => {
    const chunks: Buffer[] = [];
    for (let chunk: unknown; (chunk = stream.read());) chunks.push(chunk as Buffer);
    return { headers, bytes: Buffer.concat(chunks) };
  });
}

/** Whether a part would be taken for the preamble, or for more of the part before it. */
function hasStrayBoundary(bytes: Buffer, boundary: string): boolean {
  const first = bytes.indexOf(`--${boundary}`);
  if (first > 0 && bytes.toString('latin1', first - 2, first) !== '\r\n') return true;
  const line = `\n--${boundary}`;
  for (let at = bytes.indexOf(line); at >= 0; at = bytes.indexOf(line, at + 1)) {
    const next = bytes.toString('latin1', at + line.length, at + line.length + 2);
    if (bytes[at - 1] !== 0x0d && /^(?:\r?\n|--)/.test(next)) return true;
  }
  return false;
}

/** A body and its boundary. One that is too long for the splitter is replaced. */
function withBoundary(bytes: Buffer, contentType: string): { bytes: Buffer; boundary: string } {
  const given = parametersOf(contentType).get('boundary') ?? '';
  if (!BOUNDARY.test(given))
    throw new BadRequestException('The Content-Type names no valid multipart boundary.');
  if (given.length <= 252) return { bytes, boundary: given };
  const boundary = randomUUID();
  const text = bytes.toString('latin1').replaceAll(`--${given}`, `--${boundary}`);
  return { bytes: Buffer.from(text, 'latin1'), boundary };
}

/** The parameters of a header. Each is written like those of a media type. */
function parametersOf(header: string): MIMEType['params'] {
  return new MIMEType(header.replace(/^[^;]*/, 'a/b')).params;
}

function dispositionOf({ headers }: Part): { name: string; filename: string | undefined } {
  const [header = ''] = headers['content-disposition'] ?? [];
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
