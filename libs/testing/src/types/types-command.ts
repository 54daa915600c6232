import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { headersIn, printable, urlIn, type Command } from '../command.js';
import { generate } from './generate.js';
import { fetchOutline } from '../../../client/src/outline.js';

/** Writes the types of a running API for the client. */
export const types: Command = {
  help: `Usage: nestjs-hypermedia types <entry URL> --out <file> [options]

Writes a module that exports connect(url, options): the client, with the rels,
actions, inputs and states of an API that has \`reference: true\`.

      --out <file>            Where to write it, such as src/api.ts.
      --check                 Write nothing. Exit with 1 if the file is out of date.
  -H, --header <name: value>  Send this header. Repeatable.

Exits with 2 if it is called wrongly, or cannot read the API.
`,

  prepare(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        header: { type: 'string', short: 'H', multiple: true },
        out: { type: 'string' },
        check: { type: 'boolean' },
      },
    });
    const [url, headers, { out, check }] = [
      urlIn(positionals, 'types'),
      headersIn(values.header),
      values,
    ];
    if (!out) throw new Error('Name the file to write with --out.');

    return async ({ stdout, stderr }) => {
      try {
        const text = generate(await fetchOutline(url, headers));
        // Git may have checked it out with other line ends.
        const isCurrent =
          (await readFile(out, 'utf8').catch(() => '')).replaceAll('\r\n', '\n') === text;
        if (isCurrent) return (stdout.write(`${out} is up to date.\n`), 0);
        if (check)
          return (stderr.write(`${out} is out of date. Run this again without --check.\n`), 1);
        await mkdir(dirname(out), { recursive: true });
        await writeFile(out, text);
        return (stdout.write(`Wrote ${out}.\n`), 0);
      } catch (error) {
        const { message, cause } = error as Error;
        const reason = cause instanceof Error ? `${message}: ${cause.message}` : message;
        return (stderr.write(`${printable(`No types for ${url}. ${reason}`)}\n`), 2);
      }
    };
  },
};
