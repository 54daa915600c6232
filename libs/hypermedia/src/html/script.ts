import { FILES_SCRIPT } from './files-script.js';
import { ROWS_SCRIPT } from './rows-script.js';
import { TOKEN_SCRIPT } from './token-script.js';

/**
 * The pages' one script. Links, searches and plain POST forms work without it. It sends what HTML
 * forms cannot (PUT, PATCH, DELETE, headers, a file as the body), shows field errors in place, and
 * runs the format switch. A form's own properties are never read: a field could have their name.
 */
export const SCRIPT = String.raw`
const attribute = (element, name) => Element.prototype.getAttribute.call(element, name);
const all = (selector, root = document.documentElement) => [...Element.prototype.querySelectorAll.call(root, selector)];
const isPage = (response) => (response.headers.get('content-type') ?? '').startsWith('text/html');
const parse = async (response) => new DOMParser().parseFromString(await response.text(), 'text/html');

function enable() {
  all('button[data-scripted]').forEach((button) => { button.disabled = false; });
  showToken();
  showRows();
}

function show(page) {
  for (const part of ['.ui-top', 'main']) all(part)[0].replaceWith(all(part, page.documentElement)[0]);
  document.title = page.title;
  enable();
  all('main')[0].focus({ preventScroll: true });
  scrollTo(0, 0);
  centre();
}

// A diagram that is wider than the window starts at the current state.
function centre() {
  for (const box of all('.ui-diagram')) {
    const [state = box.firstElementChild] = all('[aria-current]', box);
    const [inner, outer] = [state.getBoundingClientRect(), box.getBoundingClientRect()];
    box.scrollLeft += inner.left + inner.width / 2 - outer.left - outer.width / 2;
  }
}
${ROWS_SCRIPT}${FILES_SCRIPT}${TOKEN_SCRIPT}
enable();
centre();

function showFaults(form, retry) {
  for (const fault of all('.ui-fault', form)) {
    const twin = all('.ui-fault', retry).find((it) => it.dataset.field === fault.dataset.field);
    fault.textContent = twin ? twin.textContent : '';
    for (const control of all('[aria-describedby~="' + fault.id + '"]', form)) {
      if (fault.textContent) control.setAttribute('aria-invalid', 'true');
      else control.removeAttribute('aria-invalid');
    }
  }
  all('[aria-invalid]', form)[0]?.focus();
}

// The form stays, with all that was typed.
function showStale(form) {
  const heading = Object.assign(document.createElement('strong'), { textContent: 'Precondition Failed', role: 'heading', ariaLevel: 3 });
  all('.ui-fault', form)[0].replaceChildren(heading, '. Someone has changed this since the page was loaded, so nothing was saved. Reload it to see their change.');
}

async function send(form, method) {
  const headers = { ...JSON.parse(attribute(form, 'data-headers') ?? '{}'), Accept: attribute(form, 'data-accept') ?? 'text/html' };
  for (const { dataset, value } of all('input[data-header]', form)) if (value) headers[dataset.header] = value;
  const data = new FormData(form);
  const encoding = attribute(form, 'enctype');
  const body = attribute(form, 'data-raw') !== null ? data.get('file') : encoding ? data : new URLSearchParams(data);
  const action = attribute(form, 'action');
  const response = await request(action, { method, headers, body });
  // A browser takes the write's If-Match along to the page that it is sent on to.
  if (response.redirected) return go(response.url, response.status === 412 ? undefined : response);
  if (response.status === 412) return showStale(form);
  const type = response.headers.get('content-type');
  if (response.ok && (response.headers.has('content-disposition') || (type && !/^text\/html|[/+]json\b/.test(type)))) {
    showFaults(form, document.createElement('form'));
    return saveAnswer(form, response);
  }
  if (!isPage(response)) {
    if (!response.ok) throw new Error(response.status + ' ' + (await response.text()));
    const isGone = method === 'DELETE' && action === location.href.split(/[?#]/)[0];
    const next = response.headers.get('location') ?? (isGone && all('a[rel=collection], a[rel=index]').at(-1)?.href);
    return next && /^https?:/.test(new URL(next, action).href) ? go(new URL(next, action).href) : refresh();
  }
  const page = await parse(response);
  const [retry] = all('form[data-retry]', page.documentElement);
  if (retry) return showFaults(form, retry);
  show(page);
}

document.addEventListener('submit', async (event) => {
  const form = event.target;
  const method = attribute(form, 'data-method');
  if (!method && !token) return;
  event.preventDefault();
  if (!method) return go(attribute(form, 'action').split('?')[0] + '?' + new URLSearchParams(new FormData(form)));
  const [button] = all('button:not([type])', form);
  button.disabled = true;
  try {
    await send(form, method);
  } catch (error) {
    all('.ui-fault', form)[0].textContent = error.message;
  }
  button.disabled = false;
});

document.addEventListener('click', async ({ target }) => {
  if (!target.matches('[data-copy]')) return;
  const [command] = all('#ui-curl');
  getSelection().selectAllChildren(command);
  await navigator.clipboard?.writeText(command.textContent);
});

document.addEventListener('click', async (event) => {
  const link = event.target.closest('a[data-curl]');
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  for (const other of all('a[data-curl]')) other.removeAttribute('aria-current');
  link.setAttribute('aria-current', 'true');
  all('#ui-curl')[0].textContent = signed(link.dataset.curl);
  let text = await (await request(link.dataset.href, { headers: { Accept: link.type } })).text();
  try {
    text = JSON.stringify(JSON.parse(text), null, 2);
  } catch {}
  if (link.hasAttribute('aria-current')) Object.assign(all('#ui-body')[0], { textContent: text, hidden: false });
});
`;
