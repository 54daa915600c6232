import { act, clientOf, fireEvent, person, providers, screen, waitFor, within } from './mount.js';
import { ActionForm, ActionForms, useItems, useResource } from 'nestjs-hypermedia/react';
import { onPlatforms } from '../support/server.js';
import { serveDesk } from './desk.js';

function Form(props) {
  return <ActionForm resource={useResource('/tickets/1').data} {...props} />;
}

function InList(props) {
  return <ActionForm resource={useItems(useResource('/tickets').data).items[0]} {...props} />;
}

const input = (label, place = screen) =>
  place.getByLabelText(label, { selector: 'input, select, textarea' });
const button = (name) => screen.getByRole('button', { name });
const row = (name) => within(screen.getByRole('group', { name }));
const alert = async () => (await screen.findByRole('alert')).textContent;
const describing = (element) =>
  document.getElementById(element.getAttribute('aria-describedby'))?.textContent;
const idle = () => waitFor(() => expect(document.querySelector('[aria-busy="true"]')).toBeNull());

onPlatforms((platform) => {
  async function start(element, { accept, ...options } = {}) {
    const desk = await serveDesk(platform, options);
    const app = providers({ client: clientOf(desk.url, { accept }) });
    app.mount(element);
    await waitFor(() => expect(document.querySelector('form')).not.toBeNull());
    const sent = (...bodies) => waitFor(() => expect(desk.received).toEqual(bodies)).then(idle);
    return { desk, user: person(), sent, ...app };
  }

  async function fillReport(user, city = 'Oslo') {
    await user.selectOptions(input('Urgency'), 'high');
    await user.selectOptions(input('Team'), await screen.findByRole('option', { name: 'Green' }));
    await user.type(input('Place City', row('Place')), city);
    // HAL-FORMS has a choice of yes and no, where Siren has a box that may stay empty.
    if (input('Is Public').tagName === 'SELECT') await user.selectOptions(input('Is Public'), 'No');
  }

  describe.each(['hal-forms', 'siren'])('in %s', (accept) => {
    it('sends each kind of field, with choices that are linked', async () => {
      const { user, sent } = await start(<InList name="report" />, { accept, maxInlineChoices: 2 });
      await fillReport(user);
      await user.click(input('Phone', row('Channels')));
      await user.click(button('Add: Tags'));
      await user.type(input('Tags 1'), 'a, b');
      for (const [i, what] of ['Taxi', 'Wrong', 'Tea'].entries()) {
        await user.click(button('Add: Costs'));
        await user.type(input('What', row(`Costs ${i + 1}`)), what);
        await user.type(input('Count', row(`Costs ${i + 1}`)), String(i + 1));
      }
      expect(input('Count', row('Costs 1'))).toMatchObject({
        type: 'number',
        min: '1',
        max: '9',
        required: true,
      });
      await user.click(button('Add: Costs'));
      expect(screen.queryByRole('group', { name: 'Costs 4' })).toBeNull();
      await user.click(button('Remove: Costs 2'));
      await user.upload(input('Log'), new File(['boom'], 'log.txt', { type: 'text/plain' }));
      await user.click(button('Report'));
      await sent({
        urgency: 'high',
        teamId: 2,
        channels: ['phone'],
        isPublic: false,
        place: { city: 'Oslo' },
        tags: ['a, b'],
        costs: [
          { what: 'Taxi', count: 1 },
          { what: 'Tea', count: 3 },
        ],
        log: 'boom',
      });
      await waitFor(() => expect(input('Place City').value).toBe(''));
    });

    it('keeps what was typed after a 412, takes the other fields from the server, and loses neither', async () => {
      const { desk, user, sent } = await start(<Form name="edit" />, { accept });
      await user.type(input('Note'), 'Mine');
      desk.change(desk.tickets[0], { title: 'Theirs' });
      await user.click(button('Edit'));
      expect(await alert()).toMatch(/^This has changed since you opened it/);
      expect([input('Title').value, input('Note').value]).toEqual(['Theirs', 'Mine']);
      await user.click(button('Edit'));
      await sent({ note: 'Mine' });
      expect(desk.tickets[0]).toMatchObject({ title: 'Theirs', note: 'Mine' });
      expect(screen.queryByRole('alert')).toBeNull();
    });
  });

  it('puts the server’s messages beside their fields, and the focus on the first', async () => {
    const { user } = await start(<Form name="report" />);
    await fillReport(user, 'Oslo!');
    await user.click(button('Add: Costs'));
    await user.type(input('What'), 'Taxi!');
    await user.type(input('Count'), '1');
    await user.click(button('Report'));
    expect(await alert()).toBe('Please correct the marked fields.');
    const invalid = [...document.querySelectorAll('[aria-invalid="true"]')];
    expect(invalid.map((it) => [it.name, it.value, describing(it)])).toEqual([
      ['place.city', 'Oslo!', 'should not contain a ! string'],
      ['costs.0.what', 'Taxi!', 'should not contain a ! string'],
    ]);
    await waitFor(() => expect(document.activeElement.name).toBe('place.city'));
  });

  it('stops once for an edit that a reading in the background has brought, and shows it', async () => {
    const { desk, user, sent, queryClient } = await start(<Form name="edit" />);
    await user.type(input('Title'), ' of mine');
    desk.change(desk.tickets[0], { title: '<b>Theirs</b>' });
    await act(() => queryClient.invalidateQueries());
    await waitFor(() =>
      expect(describing(input('Title'))).toBe('Someone else has changed this to “<b>Theirs</b>”.'),
    );
    await user.click(button('Edit'));
    expect(await alert()).toMatch(/^This has changed/);
    expect(desk.received).toEqual([]);
    await user.click(button('Edit'));
    await sent({ title: 'One of mine' });
  });

  it('keeps a withdrawn form with what was typed, and says why', async () => {
    const All = () => <ActionForms resource={useResource('/tickets/1').data} />;
    const { desk, user } = await start(<All />);
    const names = () => [...document.querySelectorAll('form')].map((it) => it.dataset.action);
    expect(names()).toEqual(['edit', 'close', 'report', 'scan', 'remove']);
    await user.type(input('Note'), 'Mine');
    desk.change(desk.tickets[0], { status: 'closed' });
    await user.click(button('Edit'));
    expect(await alert()).toMatch(/closed/);
    expect(input('Note').value).toBe('Mine');
    expect(names()).toEqual(['report', 'scan', 'remove', 'edit']);
    expect(screen.queryByRole('button', { name: 'Edit' })).toBeNull();
  });

  it('sends once for a double click, and is gone when it is no longer offered', async () => {
    const onSuccess = jest.fn();
    const { sent } = await start(
      <Form name="close" onSuccess={onSuccess}>
        Done
      </Form>,
    );
    fireEvent.click(button('Done'));
    fireEvent.click(button('Done'));
    await sent('close');
    await waitFor(() => expect(document.querySelector('form')).toBeNull());
    expect(onSuccess.mock.calls.map(([it]) => it.data.status)).toEqual(['closed']);
  });

  it('takes controls by name and by type, and values from the page', async () => {
    const Stars = ({ field, onChange, attributes }) => (
      <input {...attributes} type="button" onClick={() => onChange(field.options.at(-1).value)} />
    );
    const Shout = ({ value = '', onChange, attributes }) => (
      <input
        {...attributes}
        value={value}
        onChange={(event) => onChange(event.target.value.toUpperCase())}
      />
    );
    const controls = { urgency: Stars, 'type:text': Shout };
    const { user, sent } = await start(
      <Form name="report" controls={controls} values={{ teamId: 3, isPublic: false }} />,
    );
    expect(screen.queryByLabelText('Team')).toBeNull();
    await user.click(input('Urgency'));
    await user.type(input('Place City'), 'Oslo');
    await user.click(button('Report'));
    await sent({ urgency: 'high', teamId: 3, isPublic: false, place: { city: 'OSLO' } });
  });

  it('marks a file that is too large, and sends a raw upload', async () => {
    const { user, sent } = await start(
      <>
        <Form name="report" />
        <Form name="scan" noValidate />
      </>,
    );
    const file = new File(['more than ten bytes'], 'a.txt', { type: 'text/plain' });
    await user.upload(input('Log'), file);
    expect(input('Log').validationMessage).toBe('A file may have at most 10 bytes.');
    await user.upload(input('File'), file);
    await user.click(button('Scan'));
    await sent('more than ten bytes');
  });

  it('keeps what was typed when the server does not answer', async () => {
    const { desk, user } = await start(
      <Form name="edit" texts={{ unreachable: 'Keine Antwort.' }} />,
    );
    await user.type(input('Note'), 'Mine');
    desk.app.getHttpServer().prependListener('request', ({ socket }) => socket.destroy());
    await user.click(button('Edit'));
    expect([await alert(), input('Note').value]).toEqual(['Keine Antwort.', 'Mine']);
  });
});
