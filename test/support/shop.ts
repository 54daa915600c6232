import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { read, TYPES } from './read.js';
import { serve } from './server.js';

/** Starts the example shop with a fresh database. */
export const serveShop = (platform) => serve(platform, { module: ShopModule });

/** The header that signs a seeded account in. */
export const signIn = (name) => ({ authorization: `Basic ${btoa(`${name}:${name}`)}` });

/** Of a walk's responses, those in its format: not images, and not the reference. */
export const pagesIn = (format, responses) =>
  new Map([...responses].filter(([, it]) => it.type === TYPES[format]));

/** Follows every link from the entry point, and gives each response by URL. */
export async function walk(shop, format, headers = signIn('staff')) {
  const responses = new Map();
  const queue = [`${shop.url}/`];
  const visit = (resource) => {
    queue.push(...Object.values(resource.links).flat());
    Object.values(resource.embedded).flat().forEach(visit);
  };
  for (const url of queue) {
    if (responses.has(url)) continue;
    const response = await shop.get(url, format, headers);
    expect([url, response.status]).toEqual([url, 200]);
    responses.set(url, response);
    if (response.type.replace('atomsvc', 'atom') === TYPES[format])
      visit(read(format, response.json));
  }
  return responses;
}
