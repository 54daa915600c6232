/** Where a command writes. */
export interface Terminal {
  readonly stdout: { write(text: string): unknown };
  readonly stderr: { write(text: string): unknown; isTTY?: boolean; columns?: number };
}

/** One word of `nestjs-hypermedia`. */
export interface Command {
  readonly help: string;
  /** Throws what is wrong with the arguments. The function that it returns gives the exit code. */
  prepare(args: string[]): (terminal: Terminal) => Promise<number>;
}

/** A server's text must not move the cursor. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

/** The one URL among a command's arguments. */
export function urlIn([, url = '', extra]: readonly string[], command: string): string {
  if (extra !== undefined) throw new Error(`Expected: ${command} <url>.`);
  if (/^https?:\/\/[^/@]+(?:\/|$)/i.test(url) && URL.canParse(url)) return url;
  throw new Error('The URL must start with http:// or https://. Credentials go in --header.');
}

/** The values of `--header`. */
export function headersIn(lines: readonly string[] = []): Record<string, string> {
  const entries = lines.map((line): [string, string] => {
    const [, name, value] = /^([\w-]+):([\t -~]*)$/.exec(line) ?? [];
    if (!name || value === undefined) throw new Error("--header must look like 'Name: value'.");
    return [name, value.trim()];
  });
  return Object.fromEntries(entries);
}
