import { BadRequestException } from '@nestjs/common';
import { hostOf, type HttpRequest } from '../platform/http.js';
import { perText } from '../support/memo.js';
import { encodeUnsafe } from '../support/url.js';
import { parseParameters, splitOutsideQuotes } from '../support/weighted-list.js';

/** A name or an IP address, and perhaps a port. */
const HOST = /^([\w.-]{1,253}|\[[\da-f:.]{2,45}\])(?::(\d{1,5}))?$/i;
const DEFAULT_PORTS: Record<string, string | undefined> = { http: '80', https: '443' };

const isPort = (text: string): boolean => /^\d{1,5}$/.test(text) && Number(text) <= 65_535;

/** `999.1.1.1` and `[:::]` look like hosts, but no URL can hold them. */
const isHostName = perText((name) => URL.canParse(`http://${name}`));

function parseHost(text = ''): { name: string; port: string | undefined } | undefined {
  const match = HOST.exec(text);
  const [, name, port] = match ?? [];
  const isValid = name !== undefined && isHostName(name) && (port === undefined || isPort(port));
  return isValid ? { name, port } : undefined;
}

const baseAt = perText((host) => (parseHost(host) ? `http://${host}` : ''));
const secureBaseAt = perText((host) => (parseHost(host) ? `https://${host}` : ''));

/** What a request's links start with, without a closing slash; `''` if it names no usable host. */
export function baseOf(
  request: HttpRequest,
  { baseUrl, trustProxy }: { baseUrl?: string; trustProxy?: boolean },
): string {
  if (baseUrl !== undefined) return baseUrl;
  if (trustProxy) return proxiedBase(request);
  return (request.protocol === 'https' ? secureBaseAt : baseAt)(hostOf(request) ?? '');
}

/**
 * `Forwarded` (RFC 7239) comes before the `X-Forwarded-` headers. Of a list, the first entry counts:
 * it is from the proxy nearest the client. A value that is not what it should be is ignored.
 */
function proxiedBase({ headers, protocol }: HttpRequest): string {
  const first = (name: string): string | undefined => {
    const value = headers[name];
    return value === undefined ? undefined : splitOutsideQuotes(String(value), ',').find(Boolean);
  };
  const forwarded = parseParameters(splitOutsideQuotes(first('forwarded') ?? '', ';'));
  const schemes = [forwarded.get('proto'), first('x-forwarded-proto'), protocol];
  const scheme =
    schemes.map((it) => it?.toLowerCase()).find((it) => it === 'http' || it === 'https') ?? 'http';

  // Some proxies write an IPv6 address without its brackets.
  const bare = first('x-forwarded-host')?.replace(/^[\da-f]*:[\da-f]*:[\da-f:.]*$/i, '[$&]');
  const standard = parseHost(forwarded.get('host'));
  const host =
    standard ?? parseHost(bare) ?? parseHost(headers.host ?? String(headers[':authority'] ?? ''));
  if (!host) return '';
  const told = standard ? undefined : first('x-forwarded-port');
  const port = told !== undefined && isPort(told) ? told : host.port;
  const suffix = port === undefined || port === DEFAULT_PORTS[scheme] ? '' : `:${port}`;
  return `${scheme}://${host.name}${suffix}${pathPrefix(first('x-forwarded-prefix') ?? '')}`;
}

function pathPrefix(text: string): string {
  const segments = text.split('/').filter(Boolean);
  const isPath =
    !/[?#\\]|:\/\//.test(text) && !segments.some((it) => /^(?:\.|%2e){1,2}$/i.test(it));
  return isPath ? segments.map((it) => `/${encodeUnsafe(it)}`).join('') : '';
}

/** The refusal of a bad `Host`, which it does not repeat. */
export function badHost(): BadRequestException {
  return new BadRequestException('The Host header is not a valid host name with an optional port.');
}
