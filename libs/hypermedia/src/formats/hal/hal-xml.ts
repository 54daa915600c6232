import type { Format, FormatOptions } from '../../model/format.js';
import type { JsonObject } from '../../model/json.js';
import type { Relation } from '../../model/link.js';
import type { Controls, Representation, ResourceNode } from '../../model/representation.js';
import { IS_DOCUMENT, type Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { queryTemplate } from '../../support/query-template.js';
import { freeName, hrefOf, isCollection, linksWithEmbedded, withMeta } from '../model-helpers.js';
import { dataElements, nestedData } from '../xml/data.js';
import { withLinkedValues } from '../xml/linked-values.js';
import { writeXmlProblem } from '../xml/problem.js';
import { DECLARATION, element, type Attributes } from '../xml/text.js';
import { bareFields, checkElement, keyOf, valuesOf } from '../xml/values.js';

const RESERVED = ['link', 'resource'];

/** HAL in XML, as `application/hal+xml`. With it, any form can be sent as `application/xml`. */
export function halXml({ mediaTypes = [] }: FormatOptions = {}): Format {
  return {
    name: 'hal-xml',
    mediaTypes: ['application/hal+xml', ...mediaTypes],
    write,
    writeError: writeXmlProblem,
    readXml,
  };
}

function write({ root, meta, curie, request }: Representation): string {
  const own = {
    xmlns: 'http://stateless.co/hal/ns',
    ...(curie && { [`xmlns:${curie.name}`]: curie.base }),
    rel: 'self',
    href: hrefOf(root, 'self') ?? request.href,
  };
  if (!isCollection(root)) return DECLARATION + resource(root, own, meta);
  const unlinked = root.items.flatMap((it) =>
    hrefOf(it, 'self') ? [] : nestedData(it, () => true),
  );
  const state = {
    ...meta,
    ...root.page,
    ...(unlinked.length > 0 && { [freeName('items', meta ?? {})]: unlinked }),
  };
  const items = root.items.map((it) => {
    const href = hrefOf(it, 'self');
    return href ? resource(it, { rel: 'item', href }) : '';
  });
  const content = links(root) + items.join('') + dataElements(state, { reserved: RESERVED });
  return DECLARATION + element('resource', own, content);
}

/** An embedded resource has to have a URL, so what has none is state. */
function resource(node: ResourceNode, own: Attributes, meta?: JsonObject): string {
  const embedded = node.embedded.flatMap(({ relation, members }) =>
    members.flatMap((it) => {
      const href = 'kind' in it ? hrefOf(it, 'self') : undefined;
      return 'kind' in it && href ? resource(it, { rel: relation.curie, href }) : [];
    }),
  );
  const data = withMeta(
    nestedData(node, (it) => !hrefOf(it, 'self')),
    meta,
  );
  const state = dataElements(data, { reserved: RESERVED });
  return element(
    'resource',
    own,
    links({ ...node, links: linksWithEmbedded(node) }) + embedded.join('') + state,
  );
}

/** As in HAL's JSON, an action is a link to its URL, and a search a template. */
function links({ links: all, actions, templates = [] }: Controls): string {
  const link = (
    { curie, title, type, deprecated }: Relation,
    href: string,
    templated?: true,
  ): string =>
    element('link', { rel: curie, href, templated, title, type, deprecation: deprecated });
  return [
    ...all.filter((it) => it.relation.name !== 'self').map((it) => link(it.relation, it.href)),
    ...actions.map(({ form, href, template }) =>
      form.method === 'GET'
        ? link(form.relation, template ?? href + queryTemplate(form).expression, true)
        : link(form.relation, href),
    ),
    ...templates.map((it) => link(it.relation, it.template, true)),
  ].join('');
}

const isControl = (it: XmlElement): boolean =>
  RESERVED.includes(it.name) && it.attributes.has('rel');

/** An embedded resource as an element named after its rel, with its state alone. */
function asState(embedded: XmlElement): XmlElement {
  const children = embedded.children.flatMap((it) =>
    !isControl(it) ? it : it.name === 'resource' ? asState(it) : [],
  );
  const attributes = new Map(embedded.attributes);
  for (const name of ['rel', 'href']) attributes.delete(name);
  return { ...embedded, name: embedded.attributes.get('rel') ?? '', attributes, children };
}

/** The state is the form's values, and so is an embedded resource that stands for no existing one. */
function readXml(root: XmlElement, submission: Submission): JsonObject {
  checkElement(root, ['rel', 'href'], true);
  const { fields, kind } = submission;
  const isValue = ({ name, attributes }: XmlElement): boolean =>
    name === 'resource' &&
    !(
      attributes.has('href') &&
      kind.relations.some((it) => [it.name, it.curie, it.uri].includes(attributes.get('rel') ?? ''))
    );
  const state = root.children.flatMap((it) =>
    !isControl(it) ? it : isValue(it) ? asState(it) : [],
  );
  const values = valuesOf(state, bareFields(fields, state.map(keyOf)));
  const linked = withLinkedValues(values, root, root.children.filter(isControl), submission);
  return root.attributes.has('href') ? { ...linked, [IS_DOCUMENT]: true } : linked;
}
