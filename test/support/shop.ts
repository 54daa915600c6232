import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { read } from './read.js';
import { serve } from './server.js';

/** Starts the example shop with a fresh database. */
export const serveShop = (platform) => serve(platform, { module: ShopModule });

/** The header that signs a seeded account in. */
export const signIn = (name) => ({ authorization: `Basic ${btoa(`${name}:${name}`)}` });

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
    if (response.type.endsWith('json')) visit(read(format, response.json));
  }
  return responses;
}
