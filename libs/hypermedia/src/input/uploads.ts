import { BadRequestException } from '@nestjs/common';
import type { Input } from '../forms/inputs.js';
import type { Field, FileLimits } from '../model/form.js';
import type { HttpRequest } from '../platform/http.js';
import {
  hasBody,
  isMultipart,
  mediaTypeOf,
  MULTIPART_TYPE,
  streamOf,
} from '../platform/request-body.js';
import type { TransitionType } from '../registry/transitions.js';
import { isArray, isObject, isPlain, listOf, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { checkFile, decodeInline, uploadOf, type Upload } from './files.js';
import { checkLimits, checkNesting } from './limits.js';
import { parseMultipart, readBytes } from './multipart.js';
import type { Sender } from './reading.js';
import type { SubmissionReader } from './submission.js';

/** Room for a multipart body's text fields and part headers. */
const TEXT_BYTES = 100 * 1024;

type Uploading = HttpRequest & { file?: unknown; files?: unknown };

/** Whether a caller has seen the form, and whether they are to notice nothing of the library. */
type Kind = Pick<Sender, 'isHypermedia'> & { readonly isTransparent: boolean };

/**
 * Reads and checks the files of one route, and its multipart bodies. It runs just before the pipes: by
 * then the caller has passed every check, and an upload interceptor of the app's has had its turn.
 */
export class UploadReader {
  readonly #body: readonly Input[];
  /** The file fields that were declared to the library. Any others are the app's own affair. */
  readonly #files: readonly Input[];
  /** Whether the route says that it takes files or multipart, which then holds for every caller. */
  readonly #isDeclared: boolean;

  /**
   * @param isDelegated Whether the app is known to take the files, with its own filter and storage.
   * @param mayBeDelegated Whether its handler has an interceptor that could.
   */
  constructor(
    private readonly transition: TransitionType,
    private readonly submissions: SubmissionReader,
    private readonly isDelegated: boolean,
    private readonly mayBeDelegated: boolean,
  ) {
    const { inputs, upload, options } = transition;
    this.#body = inputs.filter((it) => it.location === 'body' && !it.isOnlyDescribed);
    this.#files = this.#body.filter(({ field }) => field.type === 'file');
    this.#isDeclared =
      upload !== undefined ||
      options.contentType === MULTIPART_TYPE ||
      this.#body.some(({ field }) => field.type === 'file' || field.encoding !== undefined);
  }

  /** Whether there is anything to do for a request. */
  isDue(request: HttpRequest, { isHypermedia, isTransparent }: Kind): boolean {
    if (this.#isDeclared) return !(isTransparent && (this.isDelegated || this.#isTaken(request)));
    return isHypermedia && (isMultipart(request) || this.transition.isMultipart);
  }

  /** Whether the app has been seen to take a request's files. */
  #isTaken(request: Uploading): boolean {
    return isMultipart(request) && filesOn(request).length > 0;
  }

  /** Whether the library reads a request's body, unless a parser of the app's does. */
  reads(request: HttpRequest, { isHypermedia }: Kind): boolean {
    const { upload, route } = this.transition;
    if (upload) return true;
    if (!isMultipart(request)) return false;
    // With @fastify/multipart, a handler may read the parts from the request itself.
    if (this.#files.length > 0) return !(route.takesRequest && 'parts' in request);
    return isHypermedia && this.submissions.takesBody && !this.transition.isMultipart;
  }

  /** Leaves the files in the DTO or, if the handler takes `@UploadedFile()`, where that looks. */
  async read(request: Uploading, sender: Sender & Kind): Promise<void> {
    const { upload, route, options } = this.transition;
    if (upload) return this.#readRaw(request, upload);
    const isDelegated = this.isDelegated || this.#isTaken(request);
    const isInDoubt = this.mayBeDelegated && route.takesFiles && options.contentType === undefined;
    if (isDelegated || isInDoubt) this.#refuseInline(request.body, sender);
    const isParts = isMultipart(request);
    const isUnread = isParts && !streamOf(request).readableDidRead;
    if (isUnread && !this.reads(request, sender)) return;

    const files = isUnread ? await this.#readMultipart(request) : [];
    const theirs = isUnread ? [] : filesOn(request);
    const body = isPlain(request.body) ? request.body : {};
    // `attachFieldsToBody` has left its own objects in the body, which refer to each other.
    const isAttached = isParts && !isUnread && 'parts' in request && !isDelegated;
    if (!isAttached) for (const input of this.#body) files.push(...inlineFiles(input, body));
    if (isParts && (isUnread || sender.isHypermedia || !(isAttached || sender.isTransparent))) {
      this.submissions.readParts(request, sender);
      if (!isAttached) checkLimits(body);
    }
    if (isAttached) return;
    this.#check([...theirs, ...files]);

    if (route.takesFiles) {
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

  /** Base64 would go past the interceptor's filter and storage. */
  #refuseInline(body: unknown, { isHypermedia }: Kind): void {
    const inline = (isHypermedia ? this.transition.inputs : this.#files).find(
      ({ field, path }) => field.type === 'file' && listOf(valueAt(body, path)).some(Boolean),
    );
    if (inline) throw refusal(inline.field.name, `must be a file in a ${MULTIPART_TYPE} body`);
  }

  async #readRaw(request: Uploading, limits: FileLimits): Promise<void> {
    const { headers, body } = request;
    const stream = streamOf(request);
    const unread = hasBody(request) && !stream.readableDidRead;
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
    const { fields, files } = parseMultipart(bytes, request.headers['content-type'] ?? '');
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
