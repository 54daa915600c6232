import { act, clientOf, providers, screen, waitFor } from './mount.js';
import { dehydrate, hydrate, QueryClient } from '@tanstack/react-query';
import {
  resourceQuery,
  useAction,
  useFollow,
  useItems,
  useResource,
} from 'nestjs-hypermedia/react';
import { onPlatforms } from '../support/server.js';
import { serveDesk } from './desk.js';

const titles = ({ items }) => items.map((it) => it.data.title);

onPlatforms((platform) => {
  async function start(use, options = {}) {
    const desk = await serveDesk(platform);
    const client = clientOf(desk.url, options);
    const app = providers({ client });
    const { result } = app.hook(use);
    const until = (read, value) => waitFor(() => expect(read(result.current)).toEqual(value));
    return { desk, client, result, until, ...app };
  }

  describe.each(['hal-forms', 'siren', 'han'])('in %s', (accept) => {
    it('goes from the entry point to a list, and follows next to its end', async () => {
      const { result, until } = await start(
        () => useItems(useFollow(useResource().data, 'tickets').data),
        { accept },
      );
      expect(result.current).toMatchObject({ items: [], hasNextPage: false });
      await until(titles, ['One', 'Two']);
      act(() => result.current.fetchNextPage());
      await until(titles, ['One', 'Two', 'Three', 'Four']);
      expect(result.current.hasNextPage).toBe(true);
      act(() => result.current.fetchNextPage());
      await until(titles, ['One', 'Two', 'Three', 'Four', 'Five']);
      expect(result.current.hasNextPage).toBe(false);
    });

    it('stores the answer to a write, and refreshes lists and embeds but nothing else', async () => {
      const { client, result, until } = await start(
        () => {
          const desk = useResource().data;
          const ticket = useResource('/tickets/1').data;
          return {
            ticket,
            other: useResource('/tickets/5').data,
            closed: useFollow(desk, 'tickets', { status: 'closed' }).data,
            open: useItems(useFollow(desk, 'tickets', { status: 'open' }).data),
            pinned: useFollow(useResource('/boards/1').data, 'pinned').data,
            close: useAction(ticket, 'close'),
          };
        },
        { accept },
      );
      await until(
        (it) => [
          titles(it.open),
          it.pinned?.data.status,
          it.close.offered,
          it.other?.data.id,
          it.closed?.data.total,
        ],
        [['One', 'Two'], 'open', true, 5, 0],
      );
      client.requests.length = 0;
      await act(() => result.current.close.submit());
      await until(
        (it) => [
          titles(it.open),
          it.pinned.data.status,
          it.ticket.data.status,
          it.close.offered,
          it.closed.data.total,
        ],
        [['Two', 'Three'], 'closed', 'closed', false, 1],
      );
      expect(client.requests.filter((it) => /^GET \/tickets\/\d/.test(it))).toEqual([]);
    });
  });

  it('waits for a resource that is loading, and for a rel that is not offered', async () => {
    const { client, result, until } = await start(() => {
      const { data } = useResource('/tickets/1');
      return {
        data,
        none: useResource(null),
        absent: useFollow(data, 'parent'),
        close: useAction(undefined, 'close'),
      };
    });
    await until((it) => it.data?.data.id, 1);
    expect(result.current).toMatchObject({
      none: { data: undefined, error: null },
      absent: { data: undefined, error: null },
      close: { offered: false, fields: [] },
    });
    expect([...new Set(client.requests)]).toEqual(['GET /tickets/1']);
    await act(() => result.current.close.submit());
    await until(
      (it) => it.close.error?.message,
      "'close' cannot be sent before its resource is read.",
    );
  });

  it('reads the linked members of a rel', async () => {
    const { until } = await start(() => useItems(useResource('/boards/1').data, 'watched'));
    await until(titles, ['Two', 'Three']);
  });

  it('refreshes later pages after a write on one of their members, and drops what is deleted', async () => {
    const { result, until } = await start(() => {
      const list = useItems(useResource('/tickets').data);
      const { data, error } = useResource('/tickets/3');
      return { ...list, data, error, remove: useAction(list.items[2], 'remove') };
    });
    await until((it) => it.hasNextPage && it.data?.data.id, 3);
    act(() => result.current.fetchNextPage());
    await until((it) => it.remove.offered, true);
    await act(() => result.current.remove.submit());
    await until(
      (it) => [titles(it), it.hasNextPage, it.data, it.error?.status],
      [['One', 'Two', 'Four', 'Five'], false, undefined, 404],
    );
  });

  it('has the fields with their limits, and their errors by name', async () => {
    const { result, until } = await start(() => useAction(useResource('/tickets/1').data, 'edit'));
    await until((it) => it.offered, true);
    expect(result.current.fields).toMatchObject([
      { name: 'title', maxLength: 40, value: 'One' },
      { name: 'note' },
    ]);
    expect(await act(() => result.current.submit({ title: 'No!' }))).toBeUndefined();
    await until(
      (it) => [it.error?.status, { ...it.fieldErrors }],
      [400, { title: 'should not contain a ! string' }],
    );
  });

  it.each([
    [412, { title: 'Theirs' }, true],
    [409, { status: 'closed' }, false],
  ])('reads the resource again after a %i', async (status, changes, offered) => {
    const { desk, result, until } = await start(() => {
      const { data } = useResource('/tickets/1');
      return { data, ...useAction(data, 'edit') };
    });
    await until((it) => it.offered, true);
    desk.change(desk.tickets[0], changes);
    await act(() => result.current.submit({ note: 'Mine' }));
    await until((it) => [it.error?.status, it.offered, it.data.data.version], [status, offered, 2]);
    expect(desk.received).toEqual([]);
  });

  it.each(['client', 'user'])(
    'never renders one user’s data after the %s has changed',
    async (what) => {
      const { url } = await serveDesk(platform);
      let name = 'alice';
      // As with a cookie, one client sends whoever is signed in.
      const signedIn = () =>
        new (clientOf(url).constructor)(url, {
          fetch: (target, init) =>
            fetch(target, {
              ...init,
              headers: { ...Object.fromEntries(new Headers(init.headers)), 'x-user': name },
            }),
        });
      const props = { client: signedIn(), user: what === 'user' ? name : undefined };
      const rendered = [];
      function Name() {
        const shown = useResource('/me', { staleTime: Infinity, placeholderData: (it) => it }).data
          ?.data.name;
        rendered.push(shown);
        return <p>{shown}</p>;
      }
      const { mount, queryClient } = providers(props);
      const { rerender } = mount(<Name />);
      await screen.findByText('alice');

      name = 'bob';
      Object.assign(props, what === 'user' ? { user: name } : { client: signedIn() });
      rendered.length = 0;
      rerender(<Name />);
      await screen.findByText('bob');
      expect(rendered).not.toContain('alice');
      expect(JSON.stringify(dehydrate(queryClient))).not.toContain('alice');
    },
  );

  it('takes over what a server has prefetched, which holds no credentials', async () => {
    const { url } = await serveDesk(platform);
    const onServer = new QueryClient();
    const headers = { authorization: 'Bearer hush' };
    await onServer.prefetchQuery(
      resourceQuery(clientOf(url, { headers }), { url: '/tickets/1', user: 7 }),
    );
    const state = JSON.stringify(dehydrate(onServer));
    expect(state).not.toContain('hush');

    const client = clientOf(url);
    const { hook, queryClient } = providers({ client, user: 7 });
    hydrate(queryClient, JSON.parse(state));
    const { result } = hook(() =>
      useAction(useResource('/tickets/1', { staleTime: Infinity }).data, 'close'),
    );
    expect(result.current.offered).toBe(true);
    expect((await act(() => result.current.submit())).data.status).toBe('closed');
    expect(client.requests).toEqual(['POST /tickets/1/close']);
  });
});
