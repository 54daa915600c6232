import { BadRequestException } from '@nestjs/common';
import type { Input } from '../forms/inputs.js';
import { takesFile, type FileLimits } from '../model/form.js';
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
import {
  checkCount,
  filesIn,
  isValuePart,
  readJsonParts,
  refusal,
  roomFor,
  slotsOf,
  standIn,
} from './file-fields.js';
import { checkFile, uploadOf, type Upload } from './files.js';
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
    this.#files = this.#body.filter(({ field }) => takesFile(field));
    this.#isDeclared =
      upload !== undefined ||
      options.contentType === MULTIPART_TYPE ||
      this.#body.some(({ field }) => takesFile(field) || field.encoding !== undefined);
  }

  /**
   * Whether there is anything to do for a request. Files that the app has read are still checked against
   * their `@Field`, except for a plain caller under `transparent`.
   */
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

    const parts = isUnread ? await this.#readMultipart(request) : new Map<unknown, Upload>();
    const body = isPlain(request.body) ? request.body : {};
    // `attachFieldsToBody` has left its own objects in the body, which refer to each other.
    const isAttached = isParts && !isUnread && 'parts' in request && !isDelegated;
    if (isParts && (isUnread || sender.isHypermedia || !(isAttached || sender.isTransparent))) {
      this.submissions.readParts(request, sender);
      if (!isAttached) checkLimits(body);
    }
    if (isAttached) return;

    const asksForBase64 = (options.contentType ?? MULTIPART_TYPE) !== MULTIPART_TYPE;
    const theirs = isUnread ? [] : filesOn(request);
    const files = slotsOf(body, this.#body).flatMap((slot) => {
      const { name, holder, input } = slot;
      const { field, path, wantsFile } = input;
      const own = filesIn(slot, parts, asksForBase64);
      const all = [...theirs.filter((it) => it.fieldname === name), ...own];
      for (const file of all) checkFile(name, file, field);
      // A text field that holds base64 stays as it is.
      if (field.type !== 'file') return [];
      if (all.length === 0 && field.required) throw refusal(name, 'must be a file');
      checkCount(name, field, all.length);

      if (valueAt(holder, path) !== undefined)
        delete (valueAt(holder, path.slice(0, -1)) as Bag)[path.at(-1) ?? ''];
      if (route.takesFiles || own.length === 0) return own;
      const given = own.map((it) =>
        wantsFile ? new File([it.buffer], it.originalname, { type: it.mimetype }) : it,
      );
      setAt(holder, path, field.multiple ? given : given[0]);
      return own;
    });
    // A pipe of the app's reads the text that this file would be in.
    const [lost] = [...parts.values()].filter(
      (it) => !files.some((own) => own.buffer === it.buffer),
    );
    if (lost) throw refusal(lost.fieldname, 'cannot be sent within another field');
    if (route.takesFiles && files.length > 0) Object.assign(request, { file: files[0], files });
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

  /** Leaves the text in the request's body, with a stand-in for each file. */
  async #readMultipart(request: Uploading): Promise<Map<unknown, Upload>> {
    const limit = TEXT_BYTES + roomFor(this.#files.map((it) => it.field));
    const bytes = await readBytes(streamOf(request), 'The body', limit);
    const { fields, files } = parseMultipart(bytes, request.headers['content-type'] ?? '', (name) =>
      isValuePart(name, this.#body),
    );
    request.body = fields;
    readJsonParts(fields, this.#body);
    return standIn(files, fields, this.#body);
  }
}

/** What multer, or Nest's counterpart for Fastify, has left on a request. */
function filesOn({ file, files }: Uploading): Upload[] {
  const several = isObject(files) && !isArray(files) ? Object.values(files) : files;
  return [file, several].flat(2).filter(isObject) as unknown as Upload[];
}
