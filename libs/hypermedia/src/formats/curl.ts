/** Text as one word for a POSIX shell. */
const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** A curl command for a request. */
export function curl(
  method: string,
  href: string,
  headers: Readonly<Record<string, string | undefined>>,
  body?: object,
): string {
  const all = { ...headers, ...(body && { 'Content-Type': 'application/json' }) };
  const words = [
    'curl',
    method === 'GET' ? [] : ['-X', method],
    Object.entries(all).flatMap(([name, value]) =>
      value === undefined ? [] : ['-H', quote(`${name}: ${value}`)],
    ),
    body ? ['--data-raw', quote(JSON.stringify(body))] : [],
    quote(href),
  ];
  return words.flat().join(' ');
}
