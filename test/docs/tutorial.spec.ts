import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { explain } from 'nestjs-hypermedia';
import { AppModule as First } from '../../docs/examples/tutorial-1.js';
import { AppModule as Second } from '../../docs/examples/tutorial-2.js';
import { runCommand } from '../../libs/testing/src/run-command.js';
import { onPlatforms, serve } from '../support/server.js';

const page = (name) => readFileSync(join(__dirname, `../../docs/${name}.md`), 'utf8');
const [first, second] = page('tutorial').split('## 3.');
const HOST = 'localhost:3000';

/** Each curl command of a text, with the JSON that is shown after it. */
const callsIn = (text) =>
  [...text.matchAll(/```sh\ncurl (.*)\n```\n\n```json\n([^]*?)```/g)].map(([, command, shown]) => ({
    path: command.split(HOST)[1],
    method: /-X (\w+)/.exec(command)?.[1],
    accept: /Accept: ([^']+)/.exec(command)?.[1],
    shown: JSON.parse(shown),
  }));

onPlatforms((platform) => {
  it.each([
    ['links', First, first, 2],
    ['a workflow', Second, second, 3],
  ])('the tutorial shows what the server answers with %s', async (_, module, text, count) => {
    const { call, logs } = await serve(platform, { module });
    expect(callsIn(text)).toHaveLength(count);
    for (const { path, shown, ...request } of callsIn(text))
      expect((await call(path, { ...request, headers: { host: HOST } })).json).toMatchObject(shown);
    expect(logs.warn).toEqual([]);
  });

  it('the manual shows what `check` and `explain` print', async () => {
    const { app, url } = await serve(platform, { module: Second });
    let printed = '';
    const stream = { write: (text) => (printed += text) };
    expect(await runCommand(['check', `${url}/`], { stdout: stream, stderr: stream })).toBe(0);
    expect(second).toContain(printed);
    expect(page('troubleshooting')).toContain(explain(app).split('\n\n').at(-1));
  });
});
