import { encodeValue } from './url.js';

/** A GET form as an RFC 6570 query expansion, `{?status,tags*}`, and the name of each field in it. */
export function queryTemplate({
  fields,
}: {
  fields: readonly { name: string; multiple: boolean }[];
}): { expression: string; variables: string[] } {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
  const variables = fields.map(({ name }) => encodeValue(name).replace(/[-~!*'()]/g, escape));
  return {
    expression: `{?${variables.map((it, i) => it + (fields[i]?.multiple ? '*' : '')).join(',')}}`,
    variables,
  };
}
