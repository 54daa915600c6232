import { parseArgs } from 'node:util';
import { fetchOutline } from '../../client/src/outline.js';
import { headersIn, printable, urlIn, type Command } from './command.js';

/** Serves an API to an agent on stdio. */
export const mcp: Command = {
  help: `Usage: nestjs-hypermedia mcp <entry URL> [options]

Serves an API in Siren, HAL, HAL-FORMS or HAN as MCP tools, on stdio. It needs
the package @modelcontextprotocol/server, and stays on the entry URL's origin.

  -H, --header <name: value>  Send this header. Repeatable.
      --actions <a,b>         Let the agent use these, such as order.pay, or all
                              for true. Repeatable. Default: it only reads.
      --tools generic         One tool, act, in place of one for each action.
      --max-bytes <n>         Cut results to this size. Default: 24000.
`,

  prepare(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        header: { type: 'string', short: 'H', multiple: true },
        actions: { type: 'string', multiple: true, default: [] },
        tools: { type: 'string', default: 'each' },
        'max-bytes': { type: 'string' },
      },
    });
    const [url, headers] = [urlIn(positionals, 'mcp'), headersIn(values.header)];
    const listed = values.actions
      .flatMap((it) => it.split(','))
      .map((it) => it.trim())
      .filter(Boolean);
    const actions = listed.includes('true') || listed;
    const maxBytes = values['max-bytes'] === undefined ? undefined : Number(values['max-bytes']);
    if (!['each', 'generic'].includes(values.tools)) throw new Error('--tools is each or generic.');
    if (maxBytes !== undefined && !(maxBytes >= 2000))
      throw new Error('--max-bytes has to be 2000 or more.');

    return async ({ stderr }) => {
      const say = (text: string): unknown => stderr.write(`${printable(text)}\n`);
      const loaded = await import('../../mcp/src/stdio.js').catch(
        (error: Error) => void say(error.message),
      );
      if (!loaded) return (say('Install it with: npm install @modelcontextprotocol/server'), 2);
      const outline = await fetchOutline(url, headers).catch(
        (error: Error) =>
          void say(
            `The actions are behind one tool, act, as there is no outline of ${url}. ${error.message}`,
          ),
      );
      try {
        loaded.serveOnStdio({
          url,
          headers,
          outline,
          actions,
          maxBytes,
          isGeneric: values.tools === 'generic',
        });
        return 0;
      } catch (error) {
        return (say((error as Error).message), 2);
      }
    };
  },
};
