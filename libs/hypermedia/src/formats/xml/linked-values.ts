import type { Json, JsonObject } from '../../model/json.js';
import type { Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';

/** The values with the `href` of each link in the field of its relation, unless that was sent too. */
export function withLinkedValues(
  sent: JsonObject,
  links: readonly XmlElement[],
  { fields, kind }: Submission,
): JsonObject {
  const values: Record<string, Json> = { ...sent };
  for (const { name, curie, uri, property = name, many } of kind.relations) {
    const field = fields.find((it) =>
      [property, name, `${name}Id`, `${name}Ids`].includes(it.name),
    );
    const hrefs = new Set(
      links
        .filter((it) => [name, curie, uri].includes(it.attributes.get('rel') ?? ''))
        .flatMap((it) => it.attributes.get('href') ?? []),
    );
    const [first, second] = hrefs;
    if (field && first !== undefined && !Object.hasOwn(values, field.name))
      values[field.name] = many || field.multiple || second ? [...hrefs] : first;
  }
  return values;
}
