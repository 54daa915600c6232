import { createHash } from 'node:crypto';
import { allFormats } from 'nestjs-hypermedia';
import type { Call } from './server-process.js';
import { CALLERS, isAdmin, isDraft, isEditor, notesOn, owns } from './world.js';

/** A request, and what its answer has to be. */
export interface Trial {
  serial: number;
  caller: number;
  host: string;
  language: string;
  mediaType: string;
  call: Call;
  status: number;
  /** The notes that a success shows. */
  notes: { id: number; isDraft: boolean }[];
  /** Texts that a success has. */
  texts: string[];
}

type Plan = Partial<Call & Pick<Trial, 'notes' | 'texts'>> & Pick<Trial, 'status'>;

/** The request's number, its caller, and a note that it may name. */
interface Draw {
  serial: number;
  caller: number;
  id: number;
}

const MEDIA_TYPES = ['application/json', ...allFormats().flatMap((it) => it.mediaTypes[0] ?? [])];
const JSON_BODY = { 'content-type': 'application/json' };
const FORM_BODY = { 'content-type': 'application/x-www-form-urlencoded' };

const shown = (...ids: number[]): Trial['notes'] => ids.map((id) => ({ id, isDraft: isDraft(id) }));
const stamp = ({ caller, serial }: Draw): string => `caller-${caller} request-${serial}`;

const show = (it: Draw): Plan => ({
  path: `/notes/${it.id}`,
  status: 200,
  notes: shown(it.id),
  texts: [`note of ${stamp(it)}`, `remark of ${stamp(it)}`],
});

const list = (it: Draw): Plan => ({
  path: `/notes?page=${it.id}`,
  status: 200,
  notes: shown(...notesOn(it.id)),
  texts: [`note of ${stamp(it)}`],
});

const create = (it: Draw): Plan => ({
  method: 'POST',
  path: '/notes',
  headers: JSON_BODY,
  body: JSON.stringify({ text: `new by ${stamp(it)}` }),
  status: isEditor(it.caller) ? 201 : 403,
  notes: shown(it.serial),
  texts: [`new by ${stamp(it)}`],
});

const revise = (it: Draw): Plan => ({
  method: 'PATCH',
  path: `/notes/${it.id}/revise`,
  headers: FORM_BODY,
  body: `text=revised by ${stamp(it)}`.replaceAll(' ', '+'),
  status: owns(it.caller, it.id) ? 200 : 403,
  notes: shown(it.id),
  texts: [`revised by ${stamp(it)}`],
});

const publish = ({ caller, id }: Draw): Plan => ({
  method: 'POST',
  path: `/notes/${id}/publish`,
  status: !isEditor(caller) ? 403 : isDraft(id) ? 201 : 409,
  notes: [{ id, isDraft: false }],
});

const archive = ({ caller, id }: Draw): Plan => ({
  method: 'POST',
  path: `/notes/${id}/archive`,
  status: isAdmin(caller) ? 201 : 403,
  notes: shown(id),
});

const REFUSALS: ((it: Draw) => Plan)[] = [
  (it) => ({ ...create(it), body: '{"text":1}', status: isEditor(it.caller) ? 400 : 403 }),
  (it) => ({ ...create(it), body: '{"text":', status: 400 }),
  (it) => ({ ...show(it), headers: { authorization: 'None' }, status: 401 }),
  (it) => ({ path: `/notes/request-${it.serial}`, status: 404 }),
  (it) => ({ path: `/request-${it.serial}`, status: 404 }),
  (it) => ({ ...show(it), headers: { accept: `image/request-${it.serial}` }, status: 406 }),
  (it) => ({
    ...revise(it),
    headers: { ...FORM_BODY, 'if-match': `"request-${it.serial}"` },
    status: owns(it.caller, it.id) ? 412 : 403,
  }),
];

const refusal = (it: Draw): Plan => pick(REFUSALS, it.serial)(it);
const entry = (): Plan => ({ path: '/', status: 200 });

const MIX = [show, show, show, list, list, create, revise, publish, archive, entry, refusal];

function pick<T>(items: readonly T[], number: number): T {
  return items[number % items.length] as T;
}

/** The trial of a number: always the same, with `Host`, `Accept` and language of its own. */
export function trialOf(serial: number): Trial {
  const dice = createHash('sha1').update(String(serial)).digest();
  const roll = (index: number): number => dice.readUInt32BE(index * 4);
  const caller = roll(0) % CALLERS;
  // Half the requests meet on a few notes, and half name one that nobody has asked for.
  const id = 1 + (roll(1) % 2 === 0 ? roll(2) % 20 : serial);
  const mediaType = pick(MEDIA_TYPES, roll(3));
  const host = `request-${serial}.soak.test`;
  const language = `de-x-request-${serial}`;
  const plan = pick(MIX, roll(4))({ serial, caller, id });
  const { method = 'GET', path = '/', body, status, notes = [], texts = [] } = plan;
  const headers = {
    host,
    accept: `application/request-${serial};q=0.1, ${mediaType}`,
    'accept-language': `${language}, en;q=0.5`,
    authorization: `Soak ${caller} ${serial}`,
    ...plan.headers,
  };
  const call = { method, path, headers, body };
  return { serial, caller, host, language, mediaType, call, status, notes, texts };
}
