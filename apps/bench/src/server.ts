// The process of one contender. It answers each message with what it has used so far.
import { CONTENDERS } from './contenders.js';
import { floor } from './floor.js';
import { fillStore, store } from './orders.js';
import { createApp } from './platforms.js';
import type { Setting, Usage } from './server-process.js';
import { fillTypicalStore } from './typical.js';

const [platform = '', name] = process.argv.slice(2);
const contender = CONTENDERS.find((it) => it.name === name);
if (!contender) throw new Error(`There is no contender '${name}'.`);
const app = await createApp(platform, contender.module());
await app.listen(0, '127.0.0.1');
const url = await app.getUrl();

function report(): void {
  const { user, system } = process.cpuUsage();
  const peak = process.resourceUsage().maxRSS * 1024;
  process.send?.({
    url,
    cpu: user + system,
    memory: process.memoryUsage.rss(),
    peak,
  } satisfies Usage);
}

process.on('message', ({ items, body }: Setting) => {
  if (items !== store.orders.length) {
    fillStore(items);
    fillTypicalStore(contender.baseline ? items : 1);
  }
  if (body !== undefined) floor.bytes = Buffer.from(body);
  report();
});
process.on('disconnect', () => process.exit());
report();
