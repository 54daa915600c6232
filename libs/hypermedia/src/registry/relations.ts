import type { LinkInput } from '../decorators/link-input.js';
import type { JsonObject } from '../model/json.js';
import type { Relation } from '../model/link.js';
import { Projector } from '../projection/projector.js';
import { perText } from '../support/memo.js';
import { defined } from '../support/objects.js';
import { encodeValue } from '../support/url.js';
import { titleCase } from '../support/words.js';

/** How custom rels are written. */
export interface RelsOptions {
  /** An absolute URL. In Siren, the rel `pay` becomes this URL followed by `pay`. */
  base: string;
  /** A prefix for HAL: with `'shop'`, the rel `pay` becomes `shop:pay`. */
  curie?: string;
}

/**
 * Rels in IANA's registry that an API is likely to use, which keep their bare names. Later additions
 * to the registry count as custom, since Siren's schema does not know them.
 */
const REGISTERED = new Set(
  `about alternate archives author bookmark canonical collection contents copyright create-form
   current describedby describes disclosure duplicate edit edit-form edit-media enclosure first
   glossary help hub icon index item last latest-version license monitor next original payment
   predecessor-version prev preview previous privacy-policy profile related replies search section
   self service start successor-version tag terms-of-service type up version-history via
   working-copy working-copy-of`.split(/\s+/),
);

const projector = new Projector({});

/** What a relation can say beside its name. */
export type RelationDetails = Omit<LinkInput, 'href' | 'templated'> & {
  many?: boolean;
  label?: string;
} & Pick<Relation, 'target' | 'property' | 'isEmbedded' | 'requiredHeaders'>;

/** Makes the relations of one app. */
export class Relations {
  /** A to-one rel with nothing but a name. */
  readonly named = perText((name) => this.create(name));

  constructor(private readonly rels: RelsOptions | undefined) {}

  /** Describes a rel. */
  create(name: string, details: RelationDetails = {}): Relation {
    const { many = false, title, type, deprecated, requiredHeaders } = details;
    const extra = requiredHeaders ? { ...details.extensions, requiredHeaders } : details.extensions;
    const rels = REGISTERED.has(name) || name.includes(':') ? undefined : this.rels;
    return defined({
      name,
      uri: rels ? rels.base + encodeValue(name) : name,
      curie: rels?.curie ? `${rels.curie}:${name}` : name,
      many,
      target: details.target,
      property: details.property,
      isEmbedded: details.isEmbedded,
      label: title ?? details.label ?? titleCase(name),
      // Untyped callers pass `null`, which clients choke on.
      title: title ?? undefined,
      type: type ?? undefined,
      deprecated: deprecated ?? undefined,
      requiredHeaders,
      extensions: (projector.json(extra) ?? undefined) as JsonObject | undefined,
    });
  }
}
