import type { Action, Choice, Field } from '../model/form.js';
import type { CollectionNode, ResourceNode } from '../model/representation.js';
import { encodeValue, withQuery } from '../support/url.js';

/*
 * A long list of choices is not repeated in each member's forms. They link to the member's own URL with
 * `?choices=form:field`, which answers with the choices that its own page would show that caller. So the
 * list needs no route of its own, and is under the same guards and rules.
 */

type Node = ResourceNode | CollectionNode;

/** A copy of a tree in which all but the root have links in place of lists longer than `most`. */
export function withLinkedChoices(root: Node, most: number, format: string): Node {
  const link = (field: Field, href: string, prefix: string): Field => {
    const name = prefix + field.name;
    if ((field.options?.length ?? 0) > most)
      return { ...field, options: undefined, optionsHref: href + encodeValue(name) };
    return field.fields
      ? { ...field, fields: field.fields.map((it) => link(it, href, `${name}.`)) }
      : field;
  };
  const isLong = (it: Field): boolean =>
    (it.options?.length ?? 0) > most || (it.fields?.some(isLong) ?? false);
  const member = (node: ResourceNode): ResourceNode => {
    const self = node.links.find((it) => it.relation.name === 'self')?.href;
    const actions = node.actions.map((action): Action => {
      const { form } = action;
      if (self === undefined || !form.fields.some(isLong)) return action;
      const href = withQuery(
        self,
        `accept=${encodeValue(format)}&choices=${encodeValue(form.name)}:`,
      );
      return { ...action, form: { ...form, fields: form.fields.map((it) => link(it, href, '')) } };
    });
    return { ...within(node), actions };
  };
  const within = (node: ResourceNode): ResourceNode => ({
    ...node,
    embedded: node.embedded.map(({ relation, members }) => ({
      relation,
      members: members.map((it) => ('href' in it ? it : member(it))),
    })),
  });
  return 'items' in root ? { ...root, items: root.items.map(member) } : within(root);
}

/** The choices that such a link names, if the resource offers that form. */
export function choicesIn({ actions }: Node, wanted: string): readonly Choice[] | undefined {
  const find = (fields: readonly Field[], prefix: string): Field[] =>
    fields.flatMap((it) =>
      prefix + it.name === wanted ? it : find(it.fields ?? [], `${prefix}${it.name}.`),
    );
  return actions.flatMap(({ form }) => find(form.fields, `${form.name}:`))[0]?.options;
}
