import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

// The specifications' own files are not in this repository: some have no licence.
const folder = resolve(process.env.SPEC_DATA ?? '../shared/spec-data');

/** The text of one of the official files. */
export function specFile(path) {
  if (!existsSync(folder)) throw new Error(`No ${folder}. Set SPEC_DATA: see CONTRIBUTING.md.`);
  return readFileSync(resolve(folder, path), 'utf8');
}

/** The paths of the JSON files below one of the official folders. */
export function specFiles(path) {
  return readdirSync(resolve(folder, path), { recursive: true })
    .filter((it) => it.endsWith('.json'))
    .map((it) => `${path}/${it}`);
}

/** The specification writes its examples as JavaScript, with comments and bare keys. */
function parseExample(text) {
  const json = text
    .slice(text.indexOf('{'), text.lastIndexOf('}') + 1)
    .replace(/ \/\/ .*/g, '')
    .replace(/^(\w+):/gm, '"$1":')
    .replace(/,\s*\]/g, ']');
  return JSON.parse(json);
}

/** HAN's “create user” and “list users”. */
export const hanExamples = () =>
  specFile('han/han-1.0.txt').split('This example illustrates').slice(1).map(parseExample);
