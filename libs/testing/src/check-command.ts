import { parseArgs } from 'node:util';
import { headersIn, printable, urlIn, type Command, type Terminal } from './command.js';
import { crawl } from './crawl.js';
import type { CrawlOptions, CrawlResult } from './crawler.js';

const HELP = `Usage: nestjs-hypermedia check <url> [options]

Follows every safe link of a HAN, Siren or HAL API, and reports dead links, self
links that lead elsewhere, malformed documents and formats that disagree. It
sends only GET, and stays on the URL's origin.

  -H, --header <name: value>  Send this header. Repeatable.
      --format <name>         han, siren, hal, hal-forms or a media type.
                              Repeatable. Default: all that the URL serves.
      --max-pages <count>     Default: 1000.
      --timeout <seconds>     Default: 60.
      --json                  Print the result as JSON.
  -h, --help                  Print this.

Exits with 1 if it finds problems, and with 2 if it is called wrongly.
`;

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function positive(name: string, text: string | undefined): number | undefined {
  if (text === undefined || (Number(text) > 0 && Number(text) < 2e6))
    return text === undefined ? text : Number(text);
  throw new Error(`--${name} must be a number above 0 and below two million, not '${text}'.`);
}

interface Call {
  url: string;
  json: boolean;
  options: CrawlOptions;
}

function readArguments(args: string[]): Call {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      header: { type: 'string', short: 'H', multiple: true },
      format: { type: 'string', multiple: true },
      'max-pages': { type: 'string' },
      timeout: { type: 'string' },
      json: { type: 'boolean' },
    },
  });
  const url = urlIn(positionals, 'check');
  const odd = values.format?.find(
    (it) => !/^(?:han|siren|hal|hal-forms|[\w.+-]+\/[\w.+-]+)$/.test(it),
  );
  if (odd !== undefined) throw new Error(`'${odd}' is neither a format nor a media type.`);
  const timeout = Math.ceil(1000 * (positive('timeout', values.timeout) ?? 60));
  const options = {
    headers: headersIn(values.header),
    formats: values.format,
    maxPages: positive('max-pages', values['max-pages']),
    timeout,
  };
  return { url, json: values.json === true, options };
}

function report({ visited, problems, unverified, complete }: CrawlResult): string {
  const lines = [
    ...problems.flatMap(({ kind, url, message, path }) => [
      `${kind}: ${url}`,
      `  ${message}`,
      `  Reached by: ${path.join(' → ')}`,
      '',
    ]),
    ...unverified.map((url) => `Refuses a GET, perhaps rightly: ${url}`),
    `${counted(visited.length, 'URL')} checked, ${counted(problems.length, 'problem')}.`,
    ...(complete ? [] : ['There is more: raise --max-pages or --timeout.']),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}

/** Crawls an API, and reports its problems. */
export const check: Command = {
  help: HELP,
  prepare(args) {
    const call = readArguments(args);
    return (terminal) => run(call, terminal);
  },
};

async function run(call: Call, { stdout, stderr }: Terminal): Promise<number> {
  const progress = (line: string): unknown =>
    stderr.isTTY && stderr.write(`\r\x1b[K${printable(line).slice(0, (stderr.columns || 80) - 1)}`);
  const onVisit: CrawlOptions['onVisit'] = (url, { visited, problems }) =>
    progress(`${visited.length} checked, ${counted(problems.length, 'problem')}: ${url}`);
  const result = await crawl(call.url, { ...call.options, onVisit });
  progress('');
  stdout.write(call.json ? `${JSON.stringify(result, null, 2)}\n` : report(result));
  return result.problems.length > 0 ? 1 : 0;
}
