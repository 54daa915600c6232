import { check } from './check-command.js';
import type { Command, Terminal } from './command.js';
import { mcp } from './mcp-command.js';
import { types } from './types/types-command.js';

const COMMANDS = new Map<string | undefined, Command>(Object.entries({ check, types, mcp }));

/** Runs the command that the arguments name, and returns its exit code. */
export async function runCommand(args: string[], terminal: Terminal): Promise<number> {
  const command = COMMANDS.get(args.find((it) => COMMANDS.has(it)));
  if (args.includes('--help') || args.includes('-h')) {
    const named = command ? [command] : [...COMMANDS.values()];
    return (terminal.stdout.write(named.map((it) => it.help).join('\n')), 0);
  }
  let run: ReturnType<Command['prepare']>;
  try {
    if (!command) throw new Error('Expected: check <url>, types <url> --out <file>, or mcp <url>.');
    run = command.prepare(args);
  } catch (error) {
    terminal.stderr.write(`${(error as Error).message}\nTry --help.\n`);
    return 2;
  }
  return run(terminal);
}
