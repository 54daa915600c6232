import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { serveShop } from '../support/shop.js';
import { specFile } from './spec-data.js';

it('the shop’s profile passes the official ALPS schema, and each rt leads to a descriptor', async () => {
  const ajv = addFormats(new Ajv({ strict: false }));
  for (const name of ['alps', 'definitions', 'descriptor'])
    ajv.addSchema(JSON.parse(specFile(`alps/spec/${name}.json`)), `spec/${name}.json`);
  const validate = ajv.compile(JSON.parse(specFile('alps/alps.json')));
  expect(validate({ alps: { descriptor: [{ type: 'odd' }] } })).toBe(false);

  const { json } = await (await serveShop('express')).get('/reference/profile');
  expect([validate(json), validate.errors]).toEqual([true, null]);
  const all = (list = []) => list.flatMap((it) => [it, ...all(it.descriptor)]);
  const descriptors = all(json.alps.descriptor);
  const ids = descriptors.map((it) => `#${it.id}`);
  expect([new Set(ids).size, descriptors.filter((it) => it.rt && !ids.includes(it.rt))]).toEqual([
    ids.length,
    [],
  ]);
});
