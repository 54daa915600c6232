import { unescape } from 'node:querystring';
import type { ExternalRecord } from '../decorators/relation.decorators.js';
import type { Relation, ResourceKind } from '../model/link.js';
import { readId, readProperty } from '../platform/data-layers.js';
import { textOf } from '../support/id-text.js';
import { isRecord } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { encodeUnsafe } from '../support/url.js';
import { kebabCase } from '../support/words.js';
import type { Mistakes } from './mistakes.js';
import { encodeParameter } from './path-template.js';

/** A `@LinkTo` property that leads to another service. */
export interface ExternalProperty {
  readonly key: string;
  /** For one target, and for a list. */
  readonly one: Relation;
  readonly many: Relation;
  /** The URL for one of the property's values; `undefined` if it has none. */
  urlOf(value: unknown, holder: Bag): string | undefined;
}

/** No value can choose the host, as the first variable comes after it. */
const TEMPLATE = /^https?:\/\/[^/?#{}@\s]+[/?](?:[^{}]|\{\w+\})*$/i;

/** What is at the other end, and how its URLs are made. It notes what is wrong with the declaration. */
export function compileExternal(
  { target: { href, name }, params = {} }: ExternalRecord,
  where: string,
  mistakes: Mistakes,
): (Pick<ExternalProperty, 'urlOf'> & { kind: ResourceKind }) | undefined {
  const parts = String(href).split(/\{(\w+)\}/);
  const variables = parts.filter((_, i) => i % 2 === 1);
  if (!TEMPLATE.test(href) || !variables.includes('id') || !name) {
    mistakes.add(
      where,
      '@LinkTo needs a `name`, and an `href` with {id} after its host.',
      "write it like { href: 'https://billing.example/accounts/{id}', name: 'Account' }.",
    );
    return undefined;
  }
  for (const it of variables.filter((it) => it !== 'id' && !Object.hasOwn(params, it))) {
    const fix = `name the property that holds it: \`params: { ${it}: '${it}' }\`.`;
    mistakes.add(where, `@LinkTo has no value for {${it}}.`, fix);
  }

  const hostEnd = (parts[0] ?? '').search(/(?<=:\/\/[^/?]+)[/?]/);
  const encoded = parts.map((it, i) =>
    i === 0
      ? new URL(it.slice(0, hostEnd)).origin + encodeUnsafe(it.slice(hostEnd))
      : encodeUnsafe(it),
  );
  const escape = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const source = encoded.map((it, i) => (i % 2 === 1 ? '([^/?#&]+)' : escape(it))).join('');
  const pattern = new RegExp(`^${source}$`);
  const idOf = (url: string): string | undefined => {
    const id = pattern.exec(url)?.[variables.indexOf('id') + 1];
    return id === undefined ? undefined : unescape(id);
  };
  return {
    kind: { name, slug: kebabCase(name), ids: ['id'], relations: [], isExternal: true, idOf },
    urlOf(value, holder) {
      const id = isRecord(value) && textOf(value) === undefined ? readId(value, 'id') : value;
      const texts = encoded.map((it, i) =>
        i % 2 === 0
          ? it
          : encodeParameter(it === 'id' ? id : readProperty(holder, params[it] ?? it), false),
      );
      return texts.includes(undefined) ? undefined : texts.join('');
    },
  };
}
