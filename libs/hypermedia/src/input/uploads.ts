import { BadRequestException } from '@nestjs/common';
import type { Input } from '../forms/inputs.js';
import type { Field, FileLimits } from '../model/form.js';
import { hasBody, mediaTypeOf, MULTIPART_TYPE, streamOf } from '../platform/body-parsers.js';
import type { HttpRequest } from '../platform/http.js';
import type { Route } from '../platform/routes.js';
import { isArray, isObject, isPlain, listOf, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { coerce } from './coerce.js';
import { checkFile, decodeInline, uploadOf, type Upload } from './files.js';
import { checkLimits, checkNesting } from './limits.js';
import { parseMultipart, readBytes } from './multipart.js';

/** Room for a multipart body's text fields and part headers. */
const TEXT_BYTES = 100 * 1024;

type Uploading = HttpRequest & { file?: unknown; files?: unknown };

/**
 * Reads and checks the files of one route. It runs just before the pipes: by then the caller has
 * passed every check, and an upload interceptor of the app's has had its turn.
 */
export class UploadReader {
  readonly #body: readonly Input[];
  readonly #files: readonly Input[];

  /**
   * @param raw The limits of a body that is itself the file.
   * @param isDelegated Whether an interceptor of the app's takes the files, with its own filter and storage.
   */
  constructor(
    private readonly route: Route,
    inputs: readonly Input[],
    private readonly raw: FileLimits | undefined,
    private readonly isDelegated: boolean,
  ) {
    this.#body = inputs.filter((it) => it.location === 'body');
    this.#files = this.#body.filter(({ field }) => field.type === 'file');
  }

  /** Whether a route has anything for a reader to do. */
  static isNeeded(
    inputs: readonly Input[],
    raw: FileLimits | undefined,
    contentType: string | undefined,
  ): boolean {
    const isBinary = ({ field }: Input): boolean =>
      field.type === 'file' || field.encoding !== undefined;
    return raw !== undefined || contentType === MULTIPART_TYPE || inputs.some(isBinary);
  }

  /** Whether the library reads a body of this type, unless a parser of the app's does. */
  reads(type: string): boolean {
    return this.raw !== undefined || (type === MULTIPART_TYPE && this.#files.length > 0);
  }

  /** Leaves the files in the DTO or, if the handler takes `@UploadedFile()`, where that looks. */
  async read(request: Uploading, isHypermedia: boolean): Promise<void> {
    if (this.raw) return this.#readRaw(request, this.raw);
    const isMultipart = mediaTypeOf(request.headers) === MULTIPART_TYPE;
    const stream = streamOf(request);
    const isUnread = isMultipart && !stream.readableDidRead;
    // With @fastify/multipart, a handler may read the parts from the request itself.
    if (isUnread && (this.#files.length === 0 || (this.route.takesRequest && 'parts' in request)))
      return;

    const files = isUnread ? await this.#readMultipart(request) : [];
    const theirs = isUnread ? [] : filesOn(request);
    const body = isPlain(request.body) ? request.body : {};
    const inline = this.#files.find(({ path }) => listOf(valueAt(body, path)).some(Boolean));
    if (inline && this.isDelegated)
      throw refusal(inline.field.name, `must be a file in a ${MULTIPART_TYPE} body`);
    for (const input of this.#body) files.push(...inlineFiles(input, body));
    if (isMultipart) {
      coerce(
        body,
        this.#body.filter((it) => !this.#files.includes(it)),
        { encoding: 'form', isHypermedia, isPartial: request.method === 'PATCH' },
      );
      checkLimits(body);
    }
    this.#check([...theirs, ...files]);

    if (this.route.takesFiles) {
      if (files.length > 0) Object.assign(request, { file: files[0], files });
      return;
    }
    for (const { field, path, wantsFile } of this.#files) {
      const own = files
        .filter((it) => it.fieldname === field.name)
        .map((it) =>
          wantsFile ? new File([it.buffer], it.originalname, { type: it.mimetype }) : it,
        );
      if (own.length > 0) setAt(body, path, field.multiple ? own : own[0]);
    }
  }

  async #readRaw(request: Uploading, limits: FileLimits): Promise<void> {
    const { headers, body } = request;
    const stream = streamOf(request);
    const unread = hasBody(headers) && !stream.readableDidRead;
    checkNesting(body);
    const parsed = Buffer.isBuffer(body)
      ? body
      : Buffer.from(
          typeof body === 'object' ? JSON.stringify(body) : typeof body === 'string' ? body : '',
        );
    const bytes = unread ? await readBytes(stream, 'The body', limits.maxBytes ?? 0) : parsed;
    if (bytes.length === 0)
      throw new BadRequestException('The body is empty. Send the bytes of the file.');
    const file = uploadOf('file', bytes, mediaTypeOf(headers));
    checkFile('The body', file, limits);
    request.file = file;
  }

  async #readMultipart(request: Uploading): Promise<Upload[]> {
    const limit = this.#files.reduce(
      (sum, { field }) => sum + (field.maxBytes ?? 0) * (field.maxItems ?? 1),
      TEXT_BYTES,
    );
    const bytes = await readBytes(streamOf(request), 'The body', limit);
    const { fields, files } = await parseMultipart(bytes, request.headers['content-type'] ?? '');
    const stray = files.find(
      (file) => !this.#files.some(({ field }) => field.name === file.fieldname),
    );
    if (stray) throw refusal(stray.fieldname, 'is no file field of this form');
    request.body = fields;
    return files;
  }

  #check(files: readonly Upload[]): void {
    for (const { field } of this.#files) {
      const own = files.filter((it) => it.fieldname === field.name);
      if (own.length === 0 && field.required) throw refusal(field.name, 'must be a file');
      checkCount(field, own.length);
      for (const file of own) checkFile(field.name, file, field);
    }
  }
}

function refusal(field: string, problem: string): BadRequestException {
  return new BadRequestException([{ field, message: `${field} ${problem}` }]);
}

function checkCount({ name, maxItems: most = 1 }: Field, count: number): void {
  if (count > most) throw refusal(name, `must not be more than ${most} file${most > 1 ? 's' : ''}`);
}

/** What multer, or Nest's counterpart for Fastify, has left on a request. */
function filesOn({ file, files }: Uploading): Upload[] {
  const several = isObject(files) && !isArray(files) ? Object.values(files) : files;
  return [file, several].flat(2).filter(isObject) as unknown as Upload[];
}

/** Takes a file field's base64 out of the body. A text field that holds base64 is checked, and stays. */
function inlineFiles({ field, path }: Input, body: Bag): Upload[] {
  const sent = valueAt(body, path);
  if (sent === undefined || (field.type !== 'file' && !field.accept && !field.maxBytes)) return [];
  const texts = listOf(sent ?? undefined).filter((it) => it !== '');
  if (field.type === 'file') checkCount(field, texts.length);
  const files = texts.map((it) => {
    // Anything else could pass itself off as a checked upload.
    if (typeof it !== 'string') throw refusal(field.name, 'must be a file, or base64');
    return decodeInline(field.name, it);
  });
  if (field.type === 'file') {
    delete (valueAt(body, path.slice(0, -1)) as Bag)[path.at(-1) ?? ''];
    return files;
  }
  for (const file of files) checkFile(field.name, file, field);
  return [];
}
