import { serveStdio } from '@modelcontextprotocol/server/stdio';
import type { Outline } from '../../client/src/outline.js';
import { unknownActions } from './allowance.js';
import { MAX_BYTES, type Api, type Settings } from './api.js';
import { createServer } from './server.js';

/** What the command has been told, and has found. */
export interface StdioOptions extends Omit<Settings, 'maxBytes'> {
  readonly url: string;
  readonly headers: Record<string, string>;
  readonly outline: Outline | undefined;
  readonly maxBytes: number | undefined;
}

/** Serves an API's tools on stdio, until that closes. It cannot know the routes, so it keeps to the origin. */
export function serveOnStdio({ url, headers, outline, ...settings }: StdioOptions): void {
  const [unknown] = outline ? unknownActions(settings.actions, outline) : [];
  if (unknown !== undefined)
    throw new Error(`The API has no action '${unknown}'. Write it like order.pay.`);
  const { origin, host } = new URL(url);
  const api: Api = {
    base: url,
    hasEntry: true,
    outline,
    givenHeaders: Object.keys(headers).map((it) => it.toLowerCase()),
    ownersAt: (_, to) => (to.origin === origin ? [] : undefined),
    fetch(to, init) {
      const all = new Headers(headers);
      new Headers(init.headers).forEach((value, name) => all.set(name, value));
      return fetch(to, { ...init, headers: all });
    },
  };
  const own = {
    ...settings,
    isGeneric: settings.isGeneric || !outline,
    maxBytes: settings.maxBytes ?? MAX_BYTES,
  };
  serveStdio(() => createServer(api, own, { name: host, version: '1.0' }));
}
