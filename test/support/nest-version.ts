import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StandardSchemaValidationPipe } from '@nestjs/common';

/** The version of the package that an import of this name gets. */
export function versionOf(name) {
  const [root] = require.resolve(name).match(/^.*node_modules.(?:@[^\\/]+.)?[^\\/]+/);
  return JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version;
}

/** The major version of the package that an import of this name gets. */
export const majorOf = (name) => parseInt(versionOf(name));

const isNest11 = majorOf('@nestjs/common') === 11;

/** A test of what Nest 11 does not have. */
export const itOnNest12 = isNest11 ? it.skip : it;

/** A suite for what Nest 11 does not have. */
export const describeOnNest12 = isNest11 ? describe.skip : describe;

/** The pipe that validates `{ schema }`, where Nest has one. */
export const schemaPipes = () => (isNest11 ? [] : [new StandardSchemaValidationPipe()]);
