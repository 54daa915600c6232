import { chooseLanguage } from '../negotiation/language.js';
import { isStreamed, type PlatformSerializer } from '../platform/http.js';
import { Translator } from '../representation/translator.js';
import type { ResultContext } from '../result/context.js';
import type { Outcome } from '../result/location.js';
import type { HttpExchange } from './exchange.js';

/** A result as it reaches the outermost interceptor. */
export interface Handled extends Outcome {
  /** Whether `sent` is still to be serialized, which the library has taken on. */
  readonly isSerializerSkipped: boolean;
  readonly loaded: object | undefined;
}

/** An exchange once the handler has run, or will not. Until then the app may still change its response. */
export interface Rendering extends HttpExchange, ResultContext {
  /** What the platform will do to a JSON body, if anything. */
  readonly platform: PlatformSerializer | undefined;
  /** Set if the app translates, and the response is in a format. */
  readonly translation: { translator: Translator; language: string | undefined } | undefined;
}

/** Adds to an exchange what its response depends on. */
export function renderingOf(exchange: HttpExchange, handled?: Handled): Rendering {
  const { app, visibility } = exchange;
  const platform = app.platformSerializerOf(exchange);
  // The new members come first: V8 gives each copy that is added to a shape of its own, which slows all who read it.
  return {
    loaded: handled?.loaded,
    isSerializationKnown: visibility.serialization.isKnown && !platform,
    platform,
    translation: exchange.format && translationOf(exchange),
    ...exchange,
    visibility: handled?.isSerializerSkipped ? visibility.inPlaceOfSerializer : visibility,
  };
}

function translationOf(exchange: HttpExchange): Rendering['translation'] {
  const { app, request, carried, caller, registry } = exchange;
  const { translate, languages } = app.settings;
  if (!translate) return undefined;
  const asked = carried?.values.get('accept-language') ?? request.headers['accept-language'];
  const language = chooseLanguage(asked ?? '', languages);
  const context = {
    language,
    get request() {
      return caller.context.request;
    },
    get user() {
      return caller.context.user;
    },
  };
  const translator = new Translator((it) =>
    registry.attempt('A translation', () => translate(it, context)),
  );
  return { language, translator };
}

/** Whether the handler has answered in its own way: no content, a file, a redirect, its own type. */
export function isOwnAnswer(sent: unknown, { response, transition }: HttpExchange): boolean {
  const { statusCode } = response;
  if (transition.isOpaque || sent === undefined) return true;
  if (statusCode === 204 || statusCode === 205 || statusCode >= 300) return true;
  const type = response.getHeader('content-type');
  return isStreamed(sent) || (type !== undefined && !/^application\/json\b/i.test(String(type)));
}
