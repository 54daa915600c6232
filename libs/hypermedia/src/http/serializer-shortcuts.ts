import { canSkipSerializer } from '../result/fast-path.js';
import type { Shortcuts } from '../result/recorder.js';
import { isArray, isRecord } from '../support/objects.js';
import type { HttpExchange } from './exchange.js';
import { isOwnAnswer } from './rendering.js';

/** The fast paths around Nest's serializer. Plain callers under `transparent` get class-transformer's own. */
export function shortcutsFor(exchange: HttpExchange): Shortcuts | undefined {
  const { app, endpoint, negotiated, format, visibility } = exchange;
  const { compiledSerializer, rawFrom } = endpoint;
  if (!compiledSerializer || negotiated.isTransparent) return undefined;
  return {
    position: rawFrom - 1,
    skips(result) {
      if (!format || !visibility.serialization.isReplaceable) return false;
      if (isOwnAnswer(result, exchange) || app.platformSerializerOf(exchange)) return false;
      try {
        return canSkipSerializer(result, exchange);
      } catch {
        // It is too deep, or a getter throws: the serializer has the say.
        return false;
      }
    },
    serialize(value) {
      const isData = isArray(value) || (isRecord(value) && !(Symbol.iterator in value));
      if (!isData || isOwnAnswer(value, exchange)) return undefined;
      return compiledSerializer().serialize(value);
    },
  };
}
