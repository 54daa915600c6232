import { SaxesParser } from 'saxes';
import type { Answer } from './server-process.js';
import type { Trial } from './trials.js';
import { HIDDEN, isAdmin, isEditor, owns } from './world.js';

const MARKS = /(?:caller|request)-\d+/gi;
const NOTE_URLS = /https?:\/\/([^/"\s]*)\/notes\b(\/\d+(?:\/\w+)?)?/g;

/** What is wrong with an answer, if anything. It reads text, and so works for every format. */
export function faultOf(trial: Trial, { status, headers, text }: Answer): string | undefined {
  const isPage = headers['content-type']?.startsWith('text/html') === true;
  // The explorer sends a browser on to the result of its write.
  const isRedirect = trial.mediaType === 'text/html' && trial.call.method !== 'GET';
  const expected = isRedirect && trial.status < 300 ? 303 : trial.status;
  if (status !== expected) return `the status is ${status}, not ${expected}`;

  const all = `${Object.values(headers).join('\n')}\n${text}`;
  if (all.includes(HIDDEN)) return 'it shows a hidden property';
  const own = [`caller-${trial.caller}`, `request-${trial.serial}`];
  const foreign = all.match(MARKS)?.find((it) => !own.includes(it.toLowerCase()));
  if (foreign) return `it has something of ${foreign}`;

  const paths: string[] = [];
  for (const [url, host, path] of all.matchAll(NOTE_URLS)) {
    if (host !== trial.host) return `${url} is not on the request's host`;
    if (path) paths.push(path);
  }
  if (status === 303) return paths.length > 0 ? undefined : 'it leads to no note';
  if (status >= 300) return undefined;

  const type = headers['content-type']?.split(';')[0];
  const isService = trial.mediaType === 'application/atom+xml' && trial.call.path === '/';
  if (type !== (isService ? 'application/atomsvc+xml' : trial.mediaType))
    return `its type is ${type}`;
  if (type.endsWith('xml')) new SaxesParser({ xmlns: true }).write(text).close();
  else if (!isPage) JSON.parse(text);
  const missing = trial.texts.find((it) => !text.includes(it));
  if (missing) return `it lacks '${missing}'`;
  if (type === 'application/json') return undefined;
  if (headers['content-language'] !== trial.language) return 'it is in another language';
  if (!text.includes(`http://${trial.host}/notes`)) return 'it has no links';

  // HAN names the action that was invoked, which is no offer.
  const echo = paths.indexOf(trial.call.path.slice('/notes'.length));
  if (type === 'application/vnd.han+json' && echo >= 0) paths.splice(echo, 1);
  const [found, due] = [[...new Set(paths)], pathsFor(trial)].map((it) => it.sort().join(' '));
  return found === due ? undefined : `it offers [${found}], not [${due}]`;
}

/** The links and actions of the notes that this caller is due. */
function pathsFor({ caller, notes, mediaType }: Trial): string[] {
  // A row of the explorer's tables has only the actions that need no input.
  const isRow = mediaType === 'text/html' && notes.length > 1;
  return notes.flatMap(({ id, isDraft }) => [
    `/${id}`,
    ...(owns(caller, id) && !isRow ? [`/${id}/revise`] : []),
    ...(isEditor(caller) && isDraft ? [`/${id}/publish`] : []),
    ...(isAdmin(caller) ? [`/${id}/archive`] : []),
  ]);
}
