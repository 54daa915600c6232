import { Client, parse } from 'nestjs-hypermedia/client';
import { hanExamples, specFile } from './spec-data.js';

it('reads HAN’s own examples', () => {
  const [created, listed] = hanExamples().map((it) => parse(it));
  expect([created.data, created.classes]).toEqual([
    { id: 1, name: 'Han Solo', team: 'Rebel Alliance' },
    ['user'],
  ]);
  expect(created.actions).toMatchObject([
    {
      name: 'update-user',
      method: 'PUT',
      hard: false,
      fields: [{ name: 'name', value: 'Han Solo' }, { name: 'team' }],
    },
    {
      name: 'delete-user',
      method: 'DELETE',
      hard: true,
      headers: { Accept: 'application/vnd.example.v2.1+json' },
    },
  ]);
  expect(listed.embedded.item.map((it) => it.data.name)).toEqual([
    'Han Solo',
    'Luke Skywalker',
    'Princess Leia',
  ]);
});

it('reads HAL-FORMS’ own examples', () => {
  expect(parse(specFile('hal-forms/hal-response.json')).links.map((it) => it.rel)).toEqual([
    'self',
    'create',
    'tasks',
    'tasks',
    'tasks',
  ]);
  expect(parse(specFile('hal-forms/hal-forms-response.json')).action('default')).toMatchObject({
    method: 'POST',
    href: 'http://api.example.org/rels/create',
    fields: [
      { name: 'title', required: true },
      { name: 'completed', value: 'false' },
    ],
  });
});

it('expands the templates of RFC 6570’s own examples', async () => {
  const base = 'http://a.test/x/';
  const cases = Object.values(JSON.parse(specFile('uri-template/spec-examples.json'))).flatMap(
    ({ variables, testcases }) => testcases.map((it) => [variables, ...it]),
  );
  expect(cases.length).toBeGreaterThan(60);
  for (const [variables, template, expected] of cases) {
    let asked;
    const fetch = async (url) => ((asked = url), new Response('{"_links":{}}'));
    // The closing expression keeps a template that only adds a query from being read as a search form.
    await new Client(base, { fetch })
      .parse({ _links: { go: { href: `${base}${template}{none}`, templated: true } } })
      .follow('go', variables);
    expect([expected].flat().map((it) => new URL(base + it).href)).toContain(asked);
  }
});
