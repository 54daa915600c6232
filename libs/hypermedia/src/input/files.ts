import { extname } from 'node:path';
import {
  BadRequestException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { FileLimits } from '../model/form.js';

/** A file that was sent, in the shape that multer and `@UploadedFile()` have made familiar. */
export interface Upload {
  fieldname: string;
  /** The client's word, and so no safe path. Empty unless the file came as multipart. */
  originalname: string;
  /** The type that the client declared or, where it declared none, that the first bytes show. */
  mimetype: string;
  size: number;
  buffer: Buffer;
}

const UNKNOWN = 'application/octet-stream';

/** The first bytes of the usual types, in hex. */
const SIGNATURES: [RegExp, string][] = [
  [/^89504e470d0a1a0a/, 'image/png'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^474946383[79]61/, 'image/gif'],
  [/^52494646.{8}57454250/, 'image/webp'],
  [/^255044462d/, 'application/pdf'],
];

const OFFICE = 'application/vnd.openxmlformats-officedocument';

/** By a file's extension: its type, and those that systems give it instead. Windows has its own from its registry. */
const BY_EXTENSION = new Map(
  Object.entries({
    csv: 'text/csv application/vnd.ms-excel application/csv text/x-csv text/comma-separated-values text/plain',
    tsv: 'text/tab-separated-values application/vnd.ms-excel text/plain',
    txt: 'text/plain',
    md: 'text/markdown text/x-markdown text/plain',
    json: 'application/json text/json text/plain',
    yaml: 'application/yaml application/x-yaml text/yaml text/plain',
    yml: 'application/yaml application/x-yaml text/yaml text/plain',
    xml: 'application/xml text/xml',
    ics: 'text/calendar',
    vcf: 'text/vcard text/x-vcard',
    rtf: 'application/rtf text/rtf application/msword',
    zip: 'application/zip application/x-zip-compressed application/x-zip',
    gz: 'application/gzip application/x-gzip',
    doc: 'application/msword',
    xls: 'application/vnd.ms-excel',
    docx: `${OFFICE}.wordprocessingml.document`,
    xlsx: `${OFFICE}.spreadsheetml.sheet`,
    pptx: `${OFFICE}.presentationml.presentation`,
    heic: 'image/heic',
    wav: 'audio/wav audio/x-wav',
    mp3: 'audio/mpeg audio/mp3',
    m4a: 'audio/mp4 audio/x-m4a',
  }).map(([extension, types]) => [extension, types.split(' ')]),
);

/** Old names that mean one type, whatever the file is called. */
const RENAMED = new Map([
  ['image/pjpeg', 'image/jpeg'],
  ['image/jpg', 'image/jpeg'],
  ['image/x-png', 'image/png'],
  ['application/x-pdf', 'application/pdf'],
]);

/** Describes some bytes as an upload. */
export function uploadOf(
  fieldname: string,
  buffer: Buffer,
  declared: string,
  originalname = '',
): Upload {
  const type = declared.split(';', 1)[0]?.trim().toLowerCase() || UNKNOWN;
  const start = buffer.toString('hex', 0, 12);
  const mimetype =
    type === UNKNOWN ? (SIGNATURES.find(([it]) => it.test(start))?.[1] ?? type) : type;
  return { fieldname, originalname, mimetype, size: buffer.length, buffer };
}

/** Reads base64, or a `data:` URL that holds it. */
export function decodeInline(name: string, text: string): Upload {
  const [prefix = '', type = ''] = /^data:([^,]{0,200}?);base64,/i.exec(text) ?? [];
  const base64 = text.slice(prefix.length).replace(/\s+/g, '');
  // `Buffer.from` would skip what it cannot read.
  if (!/^[\w+/-]*={0,2}$/.test(base64) || base64.replace(/={1,2}$/, '').length % 4 === 1) {
    throw new BadRequestException([
      { field: name, message: `${name} must be base64, or a data: URL in base64` },
    ]);
  }
  return uploadOf(name, Buffer.from(base64, 'base64'), type);
}

/** The 413 for a file or body. */
export function tooLarge(name: string, maxBytes: number): PayloadTooLargeException {
  return new PayloadTooLargeException([`${name} must not be larger than ${maxBytes} bytes`]);
}

/**
 * Holds a file to what its form said: 413 for its size, 415 for its type. One that is accepted under
 * another name of its type is given that name.
 */
export function checkFile(name: string, file: Upload, limits: FileLimits): void {
  const { maxBytes, accept } = limits;
  if (maxBytes !== undefined && file.size > maxBytes) throw tooLarge(name, maxBytes);
  const isAccepted = (type: string): boolean => {
    const ranges = ['*/*', type.replace(/\/.*/s, '/*'), type];
    return !accept || accept.some((it) => ranges.includes(it.toLowerCase()));
  };
  const type = file.mimetype.toLowerCase();
  if (isAccepted(type)) return;
  const known = BY_EXTENSION.get(extname(file.originalname).slice(1).toLowerCase()) ?? [];
  const meant =
    RENAMED.get(type) ?? (type === UNKNOWN || known.includes(type) ? known[0] : undefined);
  if (!meant || !isAccepted(meant))
    throw new UnsupportedMediaTypeException([
      `${name} must be ${accept?.join(' or ')}, not ${type.slice(0, 100)}`,
    ]);
  file.mimetype = meant;
}
