import fc from 'fast-check';
import { TYPES } from '../support/read.js';
import { joined, maybe, mutated, row, word } from './mutations.js';

/** What Node's HTTP parser lets into a header. */
const header = (grammar) =>
  mutated(grammar).map((it) =>
    it
      .replace(/[^\t\x20-\x7e\x80-\xff]/g, '')
      .slice(0, 2000)
      .trim(),
  );

/** Each type that the fuzzed app answers in. */
export const mediaType = fc.constantFrom(...Object.values(TYPES), 'text/html', 'application/json');

const weight = row(';q=', word('0 1 0.5 0.001 2 -1 NaN "1" 1e3'));
const parameter = row(
  word('; ;\t'),
  word('charset profile ext v boundary Q'),
  '=',
  word('utf-8 latin1 utf-16le "a,b;c" "\\"" "" 1'),
);
const range = fc.oneof(mediaType, word('*/* application/* application/*+json TEXT/* a/b *'));

export const accept = header(joined(row(range, maybe(parameter), maybe(weight)), ', '));

export const contentType = (type) => header(row(type, maybe(parameter)));

const tag = word('de de-CH EN-us fr * zh-Hant-TW x-a i-klingon en-u-ca-gregory en_US de-1996-1996');
export const acceptLanguage = header(joined(row(tag, maybe(weight)), ','));

const port = word('80 443 0 8443 65535 65536 00080');
const host = row(
  word('example.test a_b.test 127.0.0.1 999.1.1.1 1.2.3.4.5 0x xn-- . [::1] [:::] [1.2] ::1'),
  maybe(row(':', port)),
);
const scheme = word('http https HTTPS ws javascript');
const pair = fc.oneof(
  row('host=', host),
  row('host="', host, '"'),
  row('proto=', scheme),
  word('for=_a by="[::1]"'),
);

export const proxyHeaders = fc.record(
  {
    host: header(host).filter(Boolean),
    forwarded: header(joined(joined(pair, ';'), ', ', 2)),
    'x-forwarded-host': header(joined(host, ',', 2)),
    'x-forwarded-proto': header(joined(scheme, ',', 2)),
    'x-forwarded-port': header(joined(port, ',', 2)),
    'x-forwarded-prefix': header(row('/', joined(word('api v1 .. %2e é % a"b {x}'), '/'))),
  },
  { requiredKeys: [], noNullPrototype: true },
);

const tags = header(
  joined(fc.oneof(word('*'), row(maybe(word('W/')), word('"1" "1:abc" "2" "" 1'))), ', '),
);
const date = header(
  fc.constantFrom(
    'Sun, 06 Nov 1994 08:49:37 GMT',
    'Sunday, 06-Nov-94 08:49:37 GMT',
    'Sun Nov  6 08:49:37 2094',
    'Xxx, 99 Xxx 9999 99:99:99 GMT',
  ),
);

export const conditions = fc.record(
  {
    'if-match': tags,
    'if-none-match': tags,
    'if-modified-since': date,
    'if-unmodified-since': date,
  },
  { requiredKeys: [], noNullPrototype: true },
);
