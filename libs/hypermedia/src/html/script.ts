/**
 * The pages' one script. Links, searches and plain POST forms work without it. It sends what HTML
 * forms cannot (PUT, PATCH, DELETE, headers, a file as the body), shows field errors in place, and
 * runs the format switch. A form's own properties are never read: a field could have their name.
 */
export const SCRIPT = String.raw`
const attribute = (element, name) => Element.prototype.getAttribute.call(element, name);
const all = (selector, root = document.documentElement) => [...Element.prototype.querySelectorAll.call(root, selector)];
const enable = () => all('button[data-scripted]').forEach((button) => { button.disabled = false; });
enable();

function showFaults(form, retry) {
  for (const fault of all('.ui-fault', form)) {
    const twin = all('.ui-fault', retry).find((it) => it.dataset.field === fault.dataset.field);
    fault.textContent = twin ? twin.textContent : '';
    for (const control of all('[aria-describedby="' + fault.id + '"]', form)) {
      if (fault.textContent) control.setAttribute('aria-invalid', 'true');
      else control.removeAttribute('aria-invalid');
    }
  }
  all('[aria-invalid]', form)[0]?.focus();
}

async function send(form, method) {
  const headers = { ...JSON.parse(attribute(form, 'data-headers') ?? '{}'), Accept: attribute(form, 'data-accept') ?? 'text/html' };
  const data = new FormData(form);
  const encoding = attribute(form, 'enctype');
  const body = attribute(form, 'data-raw') !== null ? data.get('file') : encoding ? data : new URLSearchParams(data);
  const action = attribute(form, 'action');
  const response = await fetch(action, { method, headers, body });
  if (response.redirected) return location.assign(response.url);
  if (!(response.headers.get('content-type') ?? '').startsWith('text/html')) {
    if (!response.ok) throw new Error(response.status + ' ' + (await response.text()));
    const isGone = method === 'DELETE' && action === location.href.split(/[?#]/)[0];
    const next = response.headers.get('location') ?? (isGone && all('a[rel=collection], a[rel=index]').at(-1)?.href);
    return next && /^https?:/.test(new URL(next, action).href) ? location.assign(new URL(next, action)) : location.reload();
  }
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  const [retry] = all('form[data-retry]', page.documentElement);
  if (retry) return showFaults(form, retry);
  const [main] = all('main', page.documentElement);
  all('main')[0].replaceWith(main);
  document.title = page.title;
  enable();
  main.focus();
}

document.addEventListener('submit', async (event) => {
  const form = event.target;
  const method = attribute(form, 'data-method');
  if (!method) return;
  event.preventDefault();
  const [button] = all('button', form);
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
  all('#ui-curl')[0].textContent = link.dataset.curl;
  let text = await (await fetch(link.dataset.href, { headers: { Accept: link.type } })).text();
  try {
    text = JSON.stringify(JSON.parse(text), null, 2);
  } catch {}
  if (link.hasAttribute('aria-current')) Object.assign(all('#ui-body')[0], { textContent: text, hidden: false });
});
`;
