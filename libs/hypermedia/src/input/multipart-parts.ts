import { BadRequestException, PayloadTooLargeException } from '@nestjs/common';

/*
 * Splits a body by RFC 2046, 5.1.1. Busboy's documented interface cannot: it drops a part whose boundary
 * has a space after it, does not tell a part's charset, and skips what it cannot name without a word.
 */

/** As many as Express allows in a form-encoded body. */
const MAX_PARTS = 1000;
/** As much as Node allows for the headers of a request. */
const MAX_HEADER_BYTES = 16 * 1024;
const [CR, SPACE, TAB] = [0x0d, 0x20, 0x09];

/** One part. Its headers are by lower-case name, and still in bytes. */
export interface Part {
  readonly headers: ReadonlyMap<string, string>;
  readonly bytes: Buffer;
}

/** The 400 for a body that breaks the grammar. */
export const invalid = (cause: string): BadRequestException =>
  new BadRequestException(`The body is not valid multipart/form-data: ${cause}.`);

/** The parts between a body's first boundary and its closing one. */
export function partsOf(body: Buffer, boundary: string): Part[] {
  const bytes = body.subarray(body.toString('utf8', 0, 3) === '\uFEFF' ? 3 : 0);
  const mark = Buffer.from(`--${boundary}`);
  const parts: Part[] = [];
  let start: number | undefined;
  for (let at = bytes.indexOf(mark); at >= 0; at = bytes.indexOf(mark, at + mark.length)) {
    const isLineStart = at === 0 || bytes[at - 1] === 0x0a;
    // In the preamble it would hide a part, and within a part it is content.
    if (!isLineStart && start !== undefined) continue;
    let end = at + mark.length;
    const isLast = bytes.toString('latin1', end, end + 2) === '--';
    while (bytes[end] === SPACE || bytes[end] === TAB) end++;
    const next = bytes.toString('latin1', end, end + 2);
    if (!isLast && !/^\r?\n/.test(next)) continue;
    if (!isLineStart || (at > 0 && bytes[at - 2] !== CR) || !(isLast || next === '\r\n'))
      throw invalid('a boundary is not between CRLFs');

    if (start !== undefined && parts.push(partOf(bytes.subarray(start, at - 2))) > MAX_PARTS)
      throw new PayloadTooLargeException(`The body has more than ${MAX_PARTS} parts.`);
    if (isLast) return parts;
    // With the line's end, so that a part without headers starts with an empty line too.
    start = end;
  }
  throw invalid('it has no closing boundary');
}

function partOf(bytes: Buffer): Part {
  const gap = bytes.indexOf('\r\n\r\n');
  const end = gap < 0 ? bytes.length : gap;
  if (end > MAX_HEADER_BYTES) throw invalid(`a part has over ${MAX_HEADER_BYTES} bytes of headers`);
  const lines = bytes.toString('latin1', 0, end).split(/\r\n(?![ \t])/);
  const headers = new Map<string, string>();
  for (const line of lines.filter(Boolean)) {
    const [, name, value = ''] = /^([\w-]+)[ \t]*:(.*)$/s.exec(line) ?? [];
    if (!name) throw invalid('a part has no empty line after its headers');
    const key = name.toLowerCase();
    if (!headers.has(key)) headers.set(key, value.replaceAll('\r\n', '').replace(/^[ \t]+/, ''));
  }
  return { headers, bytes: bytes.subarray(end + 4) };
}
