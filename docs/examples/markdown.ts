import type { Format, Link, ResourceNode } from 'nestjs-hypermedia';

const text = (value: unknown): string => String(value).replace(/[\\`*_[\]<>#\n]/g, '\\$&');
const link = ({ relation, href }: Link): string => `- [${text(relation.label)}](<${href}>)`;

function section(node: ResourceNode, level: number): string[] {
  return [
    `${'#'.repeat(level)} ${text(node.kind.name)}`,
    ...Object.entries(node.data).map(
      ([key, value]) => `- ${text(key)}: ${text(JSON.stringify(value))}`,
    ),
    ...node.links.map(link),
    ...node.actions.map(({ form, href }) => `- ${text(form.title)}: ${form.method} <${href}>`),
    ...node.embedded.flatMap(({ members }) =>
      members.flatMap((member) => ('href' in member ? link(member) : section(member, level + 1))),
    ),
  ];
}

export const markdown: Format = {
  name: 'markdown',
  mediaTypes: ['text/markdown'],
  headers: () => ({ 'Content-Type': 'text/markdown; charset=utf-8' }),
  write({ root }) {
    if (!('items' in root)) return section(root, 1).join('\n');
    return [...root.links.map(link), ...root.items.flatMap((item) => section(item, 2))].join('\n');
  },
  writeError: ({ problem }) => ({
    mediaType: 'text/markdown',
    text: `# ${text(problem.title)}\n${text(problem.detail)}`,
  }),
};
