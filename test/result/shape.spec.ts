import { Controller, Get, Param } from '@nestjs/common';
import { of } from 'rxjs';
import { Embed, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { make } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

@Resource()
class Tag {}

@Resource()
class Remark {
  @Embed(() => [Remark]) replies;
}

@Resource({ title: 'A node' })
class GraphNode {
  @Embed(() => [GraphNode]) children;
  @Embed(() => GraphNode) partner;
  @Embed(() => [Remark]) remarks;
  @LinkTo(() => Tag, { rel: 'tags' }) tagIds;
}

class PlainNode extends GraphNode {}

@Resource()
class SpecialNode extends GraphNode {}

let result;

@Resource(GraphNode)
@Controller('nodes')
class Nodes {
  @Get() @Transition() list() {
    return result;
  }
  @Get(':id') @Transition() show() {
    return result;
  }
}

@Resource(Tag)
@Controller('tags')
class Tags {
  @Get(':id') @Transition() show(@Param('id') id) {
    return { id };
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serve(platform, { controllers: [Nodes, Tags] })));
  const show = (format, value) => ((result = value), server.read(format, '/nodes/1'));
  const raw = async (format, value) => (
    (result = value),
    (await server.get('/nodes/1', format)).json
  );

  it.each([0, 1])('writes a to-many rel of %d as an array', async (length) => {
    const members = Array.from({ length }, () => ({ id: 2 }));
    const node = {
      id: 1,
      children: members,
      tagIds: members.map((it) => it.id),
      partner: { id: 3 },
    };
    const { _embedded, _links } = await raw('hal', node);
    const { embedded } = (await raw('han', node)).resource.custom;
    const lists = [_embedded.children, _links.children, _links.tags, embedded.children];
    lists.push(
      (await raw('hal', members))._embedded.item,
      (await raw('han', members)).resource,
      (await raw('siren', members)).entities,
    );
    expect(lists.map((it) => it.length)).toEqual(lists.map(() => length));
    expect([_embedded.partner.id, embedded.partner.value.id]).toEqual([3, 3]);
  });

  it('says that a list is one', async () => {
    expect((await raw('han', [])).resource_type).toBe('list');
    expect((await raw('siren', [])).class).toEqual(['collection']);
    expect(await raw('siren', { id: 1 })).toMatchObject({ class: ['graph-node'], title: 'A node' });
  });

  inFormats('keeps its links when the data has reserved keys', async (format) => {
    const data = JSON.parse(
      '{"id":1,"_links":"a","__links":"b","_embedded":"c","_templates":"d","__proto__":{"x":1}}',
    );
    const node = await show(format, data);
    expect(node.href('self')).toBe(`${server.url}/nodes/1`);
    expect(Object.values(node.data).sort()).toEqual([1, 'a', 'b', 'c', 'd']);
    const { text } = await server.get('/nodes/1', format);
    expect(JSON.stringify(JSON.parse(text))).toBe(text);
  });

  inFormats('writes values that JSON has no type for', async (format) => {
    class Money {
      #cents = 150;
      toJSON() {
        return (this.#cents / 100).toFixed(2);
      }
    }
    const loop = { name: 'loop' };
    Object.assign(loop, { loop });
    const node = await show(format, {
      id: 1,
      date: new Date(0),
      invalid: new Date(NaN),
      big: 2n ** 64n,
      map: new Map([['a', 1n]]),
      set: new Set([1]),
      price: new Money(),
      odd: [undefined, NaN, () => 1],
      missing: undefined,
      text: '"\\\n\u2028</script>',
      loop,
    });
    expect(node.data).toEqual({
      id: 1,
      date: '1970-01-01T00:00:00.000Z',
      invalid: null,
      big: '18446744073709551616',
      map: { a: '1' },
      set: [1],
      price: '1.50',
      odd: [null, null, null],
      text: '"\\\n\u2028</script>',
      loop: { name: 'loop' },
    });
  });

  inFormats('renders whatever a handler returns', async (format) => {
    const cases = [
      [null, {}],
      [{}, {}],
      ['text', { value: 'text' }],
      [0, { value: 0 }],
      [false, { value: false }],
      [Promise.resolve({ id: 1 }), { id: 1 }],
      [of({ id: 2 }, { id: 1 }), { id: 1 }],
    ];
    for (const [value, data] of cases) {
      const node = await show(format, value);
      expect([node.data, node.href('self')]).toEqual([data, `${server.url}/nodes/1`]);
    }
    result = undefined;
    expect(await server.get('/nodes/1', format)).toMatchObject({
      status: 200,
      text: '',
      type: undefined,
    });
  });

  inFormats('renders each member of a mixed array as what it is', async (format) => {
    const { items } = await show(format, [{ id: 1 }, make(Tag, { id: 2 }), 'text', null, [3]]);
    expect(items.map((it) => [it.data, it.href('self')?.slice(server.url.length)])).toEqual([
      [{ id: 1 }, '/nodes/1'],
      [{ id: 2 }, '/tags/2'],
      [{ value: 'text' }, undefined],
      [{}, undefined],
      [{ value: [3] }, undefined],
    ]);
  });

  it('lets subclasses inherit', async () => {
    const { resource } = await raw('han', [
      make(PlainNode, { id: 1 }),
      make(SpecialNode, { id: 2, tagIds: [3] }),
    ]);
    expect(resource.map((it) => it.name)).toEqual(['PlainNode', 'SpecialNode']);
    expect(resource[1].transitions.map((it) => it.rel)).toEqual(['self', 'collection', 'tags']);
  });

  inFormats('turns a cycle into a link', async (format) => {
    const [a, b] = [make(GraphNode, { id: 1 }), make(GraphNode, { id: 2 })];
    [a.partner, b.partner] = [b, a];
    const [partner] = (await show(format, a)).embedded.partner;
    expect([partner.data, partner.embedded, partner.links.partner]).toEqual([
      { id: 2 },
      {},
      [`${server.url}/nodes/1`],
    ]);
  });

  inFormats('embeds an object once, however many paths lead to it', async (format) => {
    const nodes = Array.from({ length: 30 }, (_, id) => ({ id }));
    for (const node of nodes) Object.assign(node, { children: nodes });
    const root = await show(format, nodes[0]);
    expect(root.embedded.children).toHaveLength(29);
    expect(root.embedded.children.map((it) => [it.embedded, it.links.children.length])).toEqual(
      Array(29).fill([{}, 30]),
    );
  });

  inFormats('stays bounded where the repeat has no URL', async (format) => {
    const remarks = Array.from({ length: 10 }, (_, id) => ({ id }));
    for (const remark of remarks) Object.assign(remark, { replies: remarks });
    const count = (it) =>
      1 +
      Object.values(it.embedded)
        .flat()
        .reduce((sum, inner) => sum + count(inner), 0);
    expect(count(await show(format, { id: 1, remarks }))).toBe(1 + 10 + 100);
  });

  it('leaves the ids of a relation that was not loaded in the data', async () => {
    expect((await show('hal', { id: 1, children: [2, 3], partner: null })).data).toEqual({
      id: 1,
      children: [2, 3],
    });
  });

  it('writes custom rels as URIs and CURIEs, with curies once at the root', async () => {
    const base = 'https://example.com/rels/';
    const other = await serve(platform, {
      controllers: [Nodes, Tags],
      options: { rels: { base, curie: 'ex' } },
    });
    result = [{ id: 1, tagIds: [5], partner: { id: 2 } }];
    const hal = await other.get('/nodes', 'hal');
    expect(hal.json._links.curies).toEqual([{ name: 'ex', href: `${base}{rel}`, templated: true }]);
    expect(hal.text.match(/"curies"/g)).toHaveLength(1);
    expect(Object.keys(hal.json._embedded.item[0]._links)).toEqual([
      'self',
      'collection',
      'ex:tags',
      'ex:partner',
    ]);
    const [item] = (await other.read('siren', '/nodes')).items;
    expect([item.offers, Object.keys(item.embedded)]).toEqual([
      ['collection', `${base}tags`, 'self'],
      [`${base}partner`],
    ]);
    expect((await other.read('han', '/nodes')).items[0].offers).toEqual([
      'collection',
      'self',
      'tags',
    ]);
  });
});
