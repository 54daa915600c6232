import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { onPlatforms } from '../support/server.js';
import { pagesIn, serveShop, signIn, walk } from '../support/shop.js';
import { specFile } from './spec-data.js';

/** Gives a function that lists a document's faults under an official schema. */
function validator(path, amend = (schema) => schema) {
  const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false, allErrors: true }));
  const validate = ajv.compile(amend(JSON.parse(specFile(path))));
  return (document) => (validate(document) ? [] : validate.errors);
}

const siren = validator('siren/siren.schema.json');
const hanResource = validator('han/resource.json');
const hanError = validator('han/error.json');
// The schema's list of verbs lacks PATCH, which HAN 1.0 itself does not rule out.
const hanAction = validator('han/action.json', (schema) => {
  schema.properties.verbs.items[0].enum.push('PATCH');
  return schema;
});

/** HAN's schemas do not refer to each other, so each part is checked alone. */
function hanFaults({ action, resource, custom, errors = [] }) {
  const ofResource = (it) => [
    ...hanResource(it),
    ...it.transitions.flatMap(hanAction),
    ...Object.values(it.custom.embedded ?? {})
      .flat()
      .flatMap(ofResource),
  ];
  return [
    ...errors.flatMap(hanError),
    ...[action, ...(custom.transitions ?? [])].flatMap(hanAction),
    ...[resource ?? []].flat().flatMap(ofResource),
  ];
}

it('has validators that can fail', () => {
  expect(siren({ links: [{ rel: ['orders'], href: '/relative' }] })).not.toEqual([]);
  expect(hanFaults({ action: { type: 'firm' }, custom: {} })).not.toEqual([]);
});

onPlatforms((platform) => {
  let shop;
  beforeAll(async () => (shop = await serveShop(platform)));

  describe.each([
    ['siren', siren],
    ['han', hanFaults],
  ])('in %s', (accept, faults) => {
    it.each(['staff', 'alice'])('every page of the shop is valid for %s', async (name) => {
      const responses = pagesIn(accept, await walk(shop, accept, signIn(name)));
      expect(responses.size).toBeGreaterThan(10);
      for (const [url, { json }] of responses) expect([url, faults(json)]).toEqual([url, []]);
    });

    it.each([
      [400, '/orders/2/pay'],
      [403, '/orders/3/ship'],
      [404, '/orders/99/pay'],
      [409, '/orders/1/pay'],
    ])('a %d is valid', async (status, path) => {
      const response = await shop.call(path, {
        method: 'POST',
        accept,
        headers: signIn('alice'),
        body: {},
      });
      expect([response.status, faults(response.json)]).toEqual([status, []]);
    });
  });
});
