import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A folder that lasts as long as the test file. */
export const scratch = mkdtempSync(join(tmpdir(), 'nestjs-hypermedia-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// Without the variables that `npm run` sets, which would point npm back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('npm_')),
);

/** Runs a command, and gives what it prints. */
export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')}\n${error.stdout}${error.stderr}`, {
      cause: error,
    });
  }
}

let packed;

/** Builds and packs the checkout, once. Two test files must not do so at the same time. */
export function tarball() {
  packed ??= run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch)
    .trim()
    .split('\n')
    .at(-1);
  return join(scratch, packed);
}
