import { parseArgs } from 'node:util';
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

/** Where the command writes. */
export interface Terminal {
  readonly stdout: { write(text: string): unknown };
  readonly stderr: { write(text: string): unknown; isTTY?: boolean; columns?: number };
}

/** A server's text must not move the cursor. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');
const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function positive(name: string, text: string | undefined): number | undefined {
  if (text === undefined || (Number(text) > 0 && Number(text) < 2e6))
    return text === undefined ? text : Number(text);
  throw new Error(`--${name} must be a number above 0 and below two million, not '${text}'.`);
}

/** `undefined` asks for the help. */
function readArguments(
  args: string[],
): { url: string; json: boolean; options: CrawlOptions } | undefined {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      header: { type: 'string', short: 'H', multiple: true },
      format: { type: 'string', multiple: true },
      'max-pages': { type: 'string' },
      timeout: { type: 'string' },
      json: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  const [command, url = '', extra] = positionals;
  if (command !== 'check' || extra !== undefined) throw new Error('Expected: check <url>.');
  if (!/^https?:\/\/[^/@]+(?:\/|$)/i.test(url) || !URL.canParse(url)) {
    throw new Error('The URL must start with http:// or https://. Credentials go in --header.');
  }
  const headers = (values.header ?? []).map((line): [string, string] => {
    const [, name, value] = /^([\w-]+):([\t -~]*)$/.exec(line) ?? [];
    if (!name || value === undefined) throw new Error("--header must look like 'Name: value'.");
    return [name, value.trim()];
  });
  const odd = values.format?.find(
    (it) => !/^(?:han|siren|hal|hal-forms|[\w.+-]+\/[\w.+-]+)$/.test(it),
  );
  if (odd !== undefined) throw new Error(`'${odd}' is neither a format nor a media type.`);
  const timeout = Math.ceil(1000 * (positive('timeout', values.timeout) ?? 60));
  const options = {
    headers: Object.fromEntries(headers),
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

/** Runs the command, and returns its exit code. */
export async function runCommand(args: string[], { stdout, stderr }: Terminal): Promise<number> {
  let call: ReturnType<typeof readArguments>;
  try {
    call = readArguments(args);
  } catch (error) {
    stderr.write(`${(error as Error).message}\nTry --help.\n`);
    return 2;
  }
  if (!call) return (stdout.write(HELP), 0);

  const progress = (line: string): unknown =>
    stderr.isTTY && stderr.write(`\r\x1b[K${printable(line).slice(0, (stderr.columns || 80) - 1)}`);
  const onVisit: CrawlOptions['onVisit'] = (url, { visited, problems }) =>
    progress(`${visited.length} checked, ${counted(problems.length, 'problem')}: ${url}`);
  const result = await crawl(call.url, { ...call.options, onVisit });
  progress('');
  stdout.write(call.json ? `${JSON.stringify(result, null, 2)}\n` : report(result));
  return result.problems.length > 0 ? 1 : 0;
}
