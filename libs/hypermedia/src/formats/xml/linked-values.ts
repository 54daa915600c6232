import type { Json, JsonObject } from '../../model/json.js';
import { InputError, type Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { withoutTemplate } from '../../support/url.js';

const BASE = '{http://www.w3.org/XML/1998/namespace}base';

/** A link's `href`, resolved against each `xml:base` around it and then the request's URL. */
function targetOf(link: XmlElement, root: XmlElement, request: string | undefined): string[] {
  const href = link.attributes.get('href');
  if (href === undefined) return [];
  const bases = [root, link].flatMap((it) => it.attributes.get(BASE) ?? []);
  const resolve = (base: string | undefined, it: string | undefined): string => {
    if (it !== undefined && URL.canParse(it, base)) return new URL(it, base).href;
    throw new InputError(400, `The link to '${href.slice(0, 100)}' does not lead to one URL.`);
  };
  return [resolve(bases.reduce(resolve, request), withoutTemplate(href))];
}

/** The values with the `href` of each link in the field of its relation, unless that was sent too. */
export function withLinkedValues(
  sent: JsonObject,
  root: XmlElement,
  links: readonly XmlElement[],
  { fields, kind, href }: Submission,
): JsonObject {
  const values: Record<string, Json> = { ...sent };
  for (const { name, curie, uri, property = name, many } of kind.relations) {
    const field = fields.find((it) =>
      [property, name, `${name}Id`, `${name}Ids`].includes(it.name),
    );
    if (!field || Object.hasOwn(values, field.name)) continue;
    const hrefs = new Set(
      links
        .filter((it) => [name, curie, uri].includes(it.attributes.get('rel') ?? ''))
        .flatMap((it) => targetOf(it, root, href)),
    );
    const [first, second] = hrefs;
    if (first !== undefined)
      values[field.name] = many || field.multiple || second ? [...hrefs] : first;
  }
  return values;
}
