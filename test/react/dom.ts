import { setTimeout as sleep } from 'node:timers/promises';
import { JSDOM } from 'jsdom';

/* Jest's own jsdom environment would take away Node's fetch, and the server runs in this process. */

const { window } = new JSDOM('', { pretendToBeVisual: true });
const { document, navigator, HTMLElement } = window;
for (const [name, value] of Object.entries({ window, document, navigator, HTMLElement }))
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
afterAll(async () => {
  // React's last tasks still read the window.
  await sleep(100);
  window.close();
});

// A QueryClient keeps unused data for five minutes, and its timers would keep Jest waiting.
const { setTimeout } = globalThis;
globalThis.setTimeout = (run, delay, ...rest) => {
  const timer = setTimeout(run, delay, ...rest);
  return delay >= 60_000 ? timer.unref() : timer;
};
