import type { Format } from '../model/format.js';
import type { RequestHeaders } from '../model/link.js';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import type { Visibility } from '../result/visibility.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import type { UrlContext } from '../registry/url-builder.js';
import type { Caller, Pending } from './caller.js';

/** One request and its response, as the stages see them. */
export interface Exchange extends UrlContext {
  readonly registry: Registry;
  readonly apiVersion: ApiVersion;
  /** The transition that was invoked. */
  readonly transition: TransitionType;
  readonly visibility: Visibility;
  readonly caller: Caller;
  readonly pending: Pending;
  /** The requested URL without its query string, and that string. Both are encoded. */
  readonly href: string;
  readonly search: string;
  /** The query keys to leave out of `self`: the choice of format, and passwords. */
  readonly unrepeated: readonly string[];
  readonly request: HttpRequest;
  readonly response: HttpResponse;
  /** The negotiated media type. */
  readonly mediaType: string;
  /** The headers that repeating this request would take. */
  readonly headers: RequestHeaders | undefined;
  /** The negotiated format's own keys for paging links. */
  readonly pageKeys: Format['pageKeys'];
  /** The URL of the reference pages, under the `reference` option. */
  readonly reference: string | undefined;
  /** How many levels to embed. */
  readonly depth: number;
}

/** A response's value at both ends of the app's interceptors. */
export interface Outcome {
  /** As the handler returned it; `undefined` if an interceptor answered in its place. */
  readonly source: unknown;
  /** As plain JSON would send it. */
  readonly shown: unknown;
}
