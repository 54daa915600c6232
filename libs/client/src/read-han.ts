import type { Bag, Document, Field } from './document.js';
import {
  bag,
  bags,
  bareField,
  control,
  isBag,
  link,
  slug,
  text,
  texts,
  within,
  type Place,
} from './reading.js';
import { withQuery } from './encode.js';

/** Reads a HAN response. */
export function readHan({ resource, custom, ...envelope }: Bag, place: Place): Document {
  if (!Array.isArray(resource)) {
    const document = readResource(bag(resource), place);
    return {
      ...document,
      extensions: {
        ...envelope,
        ...document.extensions,
        custom: { ...bag(document.extensions.custom), ...bag(custom) },
      },
    };
  }
  const { transitions, page, ...rest } = bag(custom);
  const list = readResource({ value: page, transitions }, place);
  const embedded = bags(resource).map((it) => ({
    rels: ['item'],
    document: readResource(it, within(place)),
  }));
  return { ...list, classes: ['collection'], embedded, extensions: { ...envelope, custom: rest } };
}

function readResource(
  { name, value, transitions, custom, ...extensions }: Bag,
  place: Place,
): Document {
  const { embedded, ...rest } = bag(custom);
  const document: Document = {
    data: value === undefined || value === null || isBag(value) ? bag(value) : { value },
    classes: texts(name).map(slug),
    links: [],
    actions: [],
    embedded: Object.entries(bag(embedded)).flatMap(([rel, members]) =>
      bags(members).map((it) => ({ rels: [rel], document: readResource(it, within(place)) })),
    ),
    extensions: { ...extensions, custom: rest },
  };
  for (const { type, name: title, rel, verbs, params, media_type, ...others } of bags(
    transitions,
  )) {
    if (typeof others.href !== 'string') continue;
    // HAN itself has only the title. `rel` is added by this library's servers.
    const key = text(rel) ?? slug(text(title) ?? '');
    const method = texts(verbs)[0]?.toUpperCase() ?? 'GET';
    const hard = type === 'hard';
    checkDepth(params, place);
    const common = control({ ...others, title }, place);
    if (others.templated === true) {
      document.links.push(...link({ ...others, title, type: media_type }, [key], place));
    } else if (method === 'GET' && hard) {
      document.links.push(
        ...link(
          { ...others, title, type: media_type, href: withQuery(common.href, bag(params)) },
          [key],
          place,
        ),
      );
    } else {
      const contentType = common.headers['Content-Type'] ?? 'application/json';
      document.actions.push({
        ...common,
        name: key,
        method,
        contentType,
        hard,
        nests: true,
        fields: fieldsOf(bag(params), '', hard, method),
      });
    }
  }
  return document;
}

/** Params are written out again, which has to recurse. */
function checkDepth(value: unknown, place: Place): void {
  if (typeof value !== 'object' || value === null) return;
  for (const member of Object.values(value)) checkDepth(member, within(place));
}

function fieldsOf(params: Bag, prefix: string, fixed: boolean, method: string): Field[] {
  // `null` stands for no value, but left out of what is replaced whole it would be lost.
  const keepsNull = fixed || method === 'PUT' || (method === 'PATCH' && prefix !== '');
  return Object.entries(params).flatMap(([key, value]) =>
    isBag(value) &&
    Object.keys(value).length > 0 &&
    !Object.keys(value).some((it) => it.includes('.'))
      ? fieldsOf(value, `${prefix}${key}.`, fixed, method)
      : bareField(prefix + key, keepsNull ? value : (value ?? undefined), fixed),
  );
}
