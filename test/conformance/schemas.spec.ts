import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { onPlatforms } from '../support/server.js';
import { serveShop, walk } from '../support/shop.js';
import { specFile } from './spec-data.js';

/** Gives a function that lists a document's faults under an official schema. */
function validator(path, amend = (schema) => schema) {
  const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false, allErrors: true }));
  const validate = ajv.compile(amend(JSON.parse(specFile(path))));
  return (document) => (validate(document) ? [] : validate.errors);
}

const siren = validator('siren/siren.schema.json');
const hanResource = validator('han/resource.json');
// The schema's list of verbs lacks PATCH, which HAN 1.0 itself does not rule out.
const hanAction = validator('han/action.json', (schema) => {
  schema.properties.verbs.items[0].enum.push('PATCH');
  return schema;
});

/** HAN's schemas do not refer to each other, so each part is checked alone. */
function hanFaults({ action, resource, custom }) {
  const ofResource = (it) => [
    ...hanResource(it),
    ...it.transitions.flatMap(hanAction),
    ...Object.values(it.custom.embedded ?? {})
      .flat()
      .flatMap(ofResource),
  ];
  return [
    ...[action, ...(custom.transitions ?? [])].flatMap(hanAction),
    ...[resource ?? []].flat().flatMap(ofResource),
  ];
}

it('has validators that can fail', () => {
  expect(siren({ links: [{ rel: ['orders'], href: '/relative' }] })).not.toEqual([]);
  expect(hanFaults({ action: { type: 'firm' }, custom: {} })).not.toEqual([]);
});

onPlatforms((platform) => {
  it.each([
    ['siren', siren],
    ['han', hanFaults],
  ])('every %s page of the shop is valid', async (format, faults) => {
    const responses = await walk(await serveShop(platform), format);
    expect(responses.size).toBeGreaterThan(20);
    for (const [url, { json }] of responses) expect([url, faults(json)]).toEqual([url, []]);
  });
});
