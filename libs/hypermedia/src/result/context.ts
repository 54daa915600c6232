import type { HttpRequest } from '../platform/http.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import type { UrlContext } from '../registry/url-builder.js';
import type { Visibility } from './visibility.js';

/** One request, as far as it says which resource an object is. */
export interface RequestContext extends UrlContext {
  readonly request: HttpRequest;
  readonly registry: Registry;
  readonly apiVersion: ApiVersion;
  /** The transition that was invoked. */
  readonly transition: TransitionType;
  readonly visibility: Visibility;
}

/** The same once the handler has run, or will not. */
export interface ResultContext extends RequestContext {
  /** Whether the class's rules are all that hides data: the app has no interceptor or hook that might. */
  readonly isSerializationKnown: boolean;
  /** What the `@Loader` found. */
  readonly loaded: object | undefined;
}
