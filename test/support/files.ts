/** A PNG of one pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==',
  'base64',
);

export const png = (bytes = PNG, type = 'image/png') => new File([bytes], 'é.png', { type });

/** The body and headers of a multipart request. A list gives a repeated field. */
export async function multipart(fields, headers = {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields))
    for (const it of [value].flat()) form.append(name, it);
  const encoded = new Response(form);
  const type = encoded.headers.get('content-type');
  return {
    body: Buffer.from(await encoded.arrayBuffer()),
    headers: { 'content-type': type, connection: 'keep-alive', ...headers },
  };
}
