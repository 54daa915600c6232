import { Client } from 'nestjs-hypermedia/client';

/* Documents in the shapes that Spring Data REST and API Platform give their links. */

const HOST = 'http://books.example';

function clientOf(documents, options = {}) {
  const sent = [];
  const fetch = async (url, { method, headers, body }) => {
    const path = url.slice(HOST.length);
    sent.push(
      [method, path, headers.get('content-type') ?? undefined, body].filter(Boolean).join(' '),
    );
    const { status = 200, ...document } = documents[path] ?? { _links: {} };
    return new Response(JSON.stringify(document), {
      status,
      headers: { 'content-type': 'application/hal+json' },
    });
  };
  return { sent, client: new Client(`${HOST}/`, { fetch, ...options }) };
}

async function titlesIn(list) {
  const titles = [];
  for await (const it of list.items()) titles.push(it.data.title);
  return titles;
}

describe('Spring Data REST', () => {
  const template = (path) => ({ href: HOST + path, templated: true });
  const book = (id) => ({
    title: `Book ${id}`,
    _links: {
      self: template(`/books/${id}{?projection}`),
      book: template(`/books/${id}{?projection}`),
      author: template(`/books/${id}/author{?projection}`),
    },
    _templates: {
      default: { method: 'PUT' },
      patch: { method: 'PATCH', target: `${HOST}/books/${id}{?projection}` },
    },
  });
  const documents = {
    '/': {
      _links: {
        books: template('/books{?page,size,sort*}'),
        byIds: template('/books/search/byIds{?ids}'),
      },
    },
    '/books': {
      _embedded: { books: [book(1)], comics: [book(2)] },
      _links: { self: template('/books{?sort}'), next: template('/books?page=1&size=2{&sort}') },
      page: { size: 2, totalElements: 3, totalPages: 2, number: 0 },
    },
    '/books?page=1&size=2': {
      _embedded: { books: [book(3)] },
      _links: { prev: template('/books?page=0&size=2{&sort}') },
      page: { size: 2, totalElements: 3, totalPages: 2, number: 1 },
    },
    '/books/1': book(1),
    '/refused': {
      status: 400,
      errors: [{ entity: 'Book', property: 'title', message: 'must not be blank' }],
    },
  };

  it('is paged through, with a rel for each subclass', async () => {
    const books = await (await clientOf(documents).client.get()).follow('books');
    expect([books.url, books.actions, await titlesIn(books)]).toEqual([
      `${HOST}/books`,
      [],
      ['Book 1', 'Book 2', 'Book 3'],
    ]);
  });

  it('has its templates expanded by RFC 6570', async () => {
    const { client, sent } = clientOf(documents);
    const root = await client.get();
    await root.follow('byIds', { ids: [1, 2] });
    await root.follow('books', { sort: ['title,asc', 'id'], size: 0 });
    expect([root.links.map((it) => it.rel), sent.slice(1)]).toEqual([
      ['books', 'byIds'],
      ['GET /books/search/byIds?ids=1,2', 'GET /books?size=0&sort=title%2Casc&sort=id'],
    ]);
  });

  it('is written to with the method and the type that the caller names', async () => {
    const { client, sent } = clientOf(documents);
    const one = await client.get({ url: '/books/1' });
    await one.submit('book', { title: 'A' }, { method: 'PUT' });
    await one.submit(
      'self',
      { title: 'B' },
      { method: 'PATCH', headers: { 'Content-Type': 'application/merge-patch+json' } },
    );
    await one.submit('default', { title: 'C' });
    await one.submit('patch', { title: 'D' });
    await one.submit('author', new Blob([`${HOST}/authors/2`]), {
      method: 'PUT',
      headers: { 'content-type': 'text/uri-list' },
    });
    expect(sent.slice(1)).toEqual([
      'PUT /books/1 application/json {"title":"A"}',
      'PATCH /books/1 application/merge-patch+json {"title":"B"}',
      'PUT /books/1 application/json {"title":"C"}',
      'PATCH /books/1 application/json {"title":"D"}',
      'PUT /books/1/author text/uri-list [object Blob]',
    ]);
  });

  it('has its validation errors read', async () => {
    await expect(clientOf(documents).client.get({ url: '/refused' })).rejects.toMatchObject({
      fields: [{ field: 'title', message: 'must not be blank' }],
    });
  });
});

describe('API Platform', () => {
  const book = (id) => ({
    title: `Book ${id}`,
    _links: { self: { href: `/books/${id}` }, reviews: [{ href: '/reviews/9' }] },
  });
  const page = (number, links) => ({
    _links: {
      self: { href: `/books?page=${number}` },
      item: [{ href: `/books/${number}` }],
      ...links,
    },
    totalItems: 2,
    itemsPerPage: 1,
    _embedded: { item: [book(number)] },
  });
  const documents = {
    '/': { _links: { self: { href: '/' }, book: { href: '/books' } } },
    '/books': page(1, { next: { href: '/books?page=2' } }),
    '/books?page=2': page(2, { prev: { href: '/books?page=1' } }),
    '/refused': { status: 422, violations: [{ propertyPath: 'title', message: 'Too short.' }] },
  };

  it('is paged through by relative links, with no request for what is embedded', async () => {
    const { client, sent } = clientOf(documents);
    expect(await titlesIn(await (await client.get()).follow('book'))).toEqual(['Book 1', 'Book 2']);
    expect(sent).toEqual(['GET /', 'GET /books', 'GET /books?page=2']);
  });

  it('gets the type that the client’s headers name, where no form names one', async () => {
    const { client, sent } = clientOf(documents, {
      headers: { 'Content-Type': 'application/ld+json' },
    });
    await (await client.get()).submit('book', { title: 'A' }, { method: 'POST' });
    expect(sent).toEqual(['GET /', 'POST /books application/ld+json {"title":"A"}']);
  });

  it('has its violations read', async () => {
    await expect(clientOf(documents).client.get({ url: '/refused' })).rejects.toMatchObject({
      fields: [{ field: 'title', message: 'Too short.' }],
    });
  });
});
