import { onPlatforms, serve } from '../support/server.js';
import { EXAMPLE_HEADERS, EXAMPLE_TYPE, usersApp } from '../support/users.js';
import { hanExamples } from './spec-data.js';

const [created, listed] = hanExamples();

/** A body without what the library adds: `rel`, and GET transitions. */
const bare = (text) =>
  JSON.parse(text, (key, value) => {
    if (key === 'transitions') return value.filter((it) => it.verbs[0] !== 'GET');
    return key === 'rel' ? undefined : value;
  });

onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serve(platform, usersApp)));
  const call = async (method, path, body?) =>
    bare(
      (await server.call(path, { method, body, accept: EXAMPLE_TYPE, headers: EXAMPLE_HEADERS }))
        .text,
    );

  it('gives the “create user” example, member for member and in order', async () => {
    expect(JSON.stringify(await call('POST', '/users', created.action.params))).toBe(
      JSON.stringify(created),
    );
  });

  it('gives the “list users” example, with the list’s own transitions in custom', async () => {
    const body = await call('GET', '/users?team=Rebel+Alliance');
    expect(body.custom).toEqual({
      transitions: [expect.objectContaining({ name: 'Create User' })],
    });
    expect(JSON.stringify({ ...body, custom: {} })).toBe(JSON.stringify(listed));
  });

  it('gives one value in the updated and deleted states, with fewer transitions', async () => {
    const { resource } = created;
    expect((await call('PUT', '/users/1', created.action.params)).resource).toEqual({
      ...resource,
      transitions: resource.transitions.slice(1),
    });
    expect((await call('DELETE', '/users/1')).resource).toEqual({ ...resource, transitions: [] });
  });
});
