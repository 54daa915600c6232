/** The cookie that says for a moment that the page being asked for will be fetched again with a token. It holds none. */
export const TOKEN_MARK = 'hypermedia-has-token';

/**
 * The part of the script that is for a Bearer token. A browser cannot add a header when it navigates,
 * so while there is a token the script fetches each page and keeps the history itself.
 */
export const TOKEN_SCRIPT = String.raw`
const KEY = 'hypermedia-token';
const isOwn = (url) => new URL(url, location.href).origin === location.origin;
const mark = (seconds) => { document.cookie = '${TOKEN_MARK}=1; path=/; samesite=strict; max-age=' + seconds; };
const signed = (command) => command.replace(/^curl (-H "Authorization: Bearer \$TOKEN" )?/, () => token ? 'curl -H "Authorization: Bearer $TOKEN" ' : 'curl ');
let token = '';
let visits = 0;
let shown = location.href.split('#')[0];
try {
  token = sessionStorage.getItem(KEY) ?? '';
} catch {}

function request(url, init) {
  if (!token || !isOwn(url)) return fetch(url, init);
  return fetch(url, { ...init, cache: 'no-store', headers: { ...init.headers, Authorization: 'Bearer ' + token } });
}

function showToken() {
  for (const box of all('.ui-token')) {
    box.hidden = false;
    all('input', box)[0].placeholder = token ? 'In use' : 'Bearer \u2026';
    all('[data-token=forget]', box)[0].hidden = !token;
  }
  for (const command of all('#ui-curl')) command.textContent = signed(command.textContent);
}

function showInstead(tag, properties) {
  const [main] = all('main');
  main.replaceChildren(Object.assign(document.createElement(tag), properties));
  main.hidden = false;
}

async function visit(url, isNew, answered) {
  const own = ++visits;
  try {
    const response = answered ?? await request(url, { headers: { Accept: 'text/html, */*;q=0.1' } });
    const page = isPage(response) && await parse(response.clone());
    if (own !== visits) return;
    const isOurs = page && all('.ui-top', page.documentElement).length > 0;
    if (page && !isOurs && isNew) return location.assign(url);
    const target = response.redirected && isOwn(response.url) ? response.url : url;
    history[isNew && target !== location.href ? 'pushState' : 'replaceState'](null, '', target);
    shown = location.href.split('#')[0];
    if (isOurs) show(page);
    else await showOther(response);
  } catch {
    if (own !== visits) return;
    if (isNew) history.pushState(null, '', url);
    shown = location.href.split('#')[0];
    showInstead('p', { textContent: 'This URL cannot be fetched with a token. The server is down, or it redirects to another origin. ' });
    all('main p')[0].append(Object.assign(document.createElement('a'), { href: url, target: '_blank', rel: 'noopener', textContent: 'Open it without the token' }));
  }
}

const go = (url, answered) => token && isOwn(url) ? visit(url, true, answered) : location.assign(url);
const refresh = () => token ? visit(location.href, false) : location.reload();

function useToken(text) {
  const [field] = all('#ui-token');
  const given = text.trim().replace(/^Bearer\s+/i, '');
  field.setCustomValidity(/^[!-~]*$/.test(given) ? '' : 'A token has only letters, digits and punctuation.');
  if (!field.reportValidity()) return;
  field.value = '';
  token = given;
  try {
    if (token) sessionStorage.setItem(KEY, token);
    else sessionStorage.removeItem(KEY);
  } catch {}
  refresh();
}

document.addEventListener('keydown', ({ key, target }) => {
  if (key === 'Enter' && target.id === 'ui-token' && target.value !== '') useToken(target.value);
});

document.addEventListener('click', (event) => {
  const { target, ctrlKey, metaKey, shiftKey, altKey } = event;
  const [field] = all('#ui-token');
  if (target.matches('[data-token=forget]')) return useToken('');
  if (target.matches('[data-token=use]')) return field.value === '' ? field.focus() : useToken(field.value);
  const link = target.closest('a[href]:not([data-curl], [download], [target])');
  if (!token || !link || !isOwn(link.href) || ctrlKey || metaKey || shiftKey || altKey) return;
  event.preventDefault();
  go(link.href);
});

addEventListener('popstate', () => location.href.split('#')[0] !== shown && refresh());
addEventListener('beforeunload', () => { if (token) mark(5); });
addEventListener('pageshow', ({ persisted }) => {
  if (!persisted) return;
  const before = token;
  token = sessionStorage.getItem(KEY) ?? '';
  if (token !== before) refresh();
});
if (token) {
  mark(0);
  all('main')[0].hidden = true;
  refresh();
}
`;
