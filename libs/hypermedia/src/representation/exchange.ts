import type { Format } from '../model/format.js';
import type { RequestHeaders } from '../model/link.js';
import type { HttpResponse } from '../platform/http.js';
import type { Targets } from '../registry/targets.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { RequestContext } from '../result/context.js';
import type { ResourceReading } from '../result/resource-reading.js';
import type { Caller, Pending } from './caller.js';

/** One request and its response, as the stages see them. */
export interface Exchange extends RequestContext {
  readonly response: HttpResponse;
  readonly targets: Targets;
  readonly caller: Caller;
  readonly pending: Pending;
  /** The requested URL without its query string, and that string. Both are encoded. */
  readonly href: string;
  readonly search: string;
  /** The query keys to leave out of `self`: the choice of format, and passwords. */
  readonly unrepeated: readonly string[];
  /** The negotiated format; `undefined` for plain JSON. */
  readonly format: Format | undefined;
  /** The negotiated media type. */
  readonly mediaType: string;
  /** The headers that repeating this request would take. */
  readonly headers: RequestHeaders | undefined;
  /** The negotiated format's own keys for paging links. */
  readonly pageKeys: Format['pageKeys'];
  /** The URL of the reference pages, under the `reference` option. */
  readonly reference: string | undefined;
}

/** A resource that transitions are offered on. One that is not in the response shows nothing. */
export type Controlled = TypedResource &
  Partial<Pick<ResourceReading, 'data' | 'shows' | 'embedded'>>;
