import { NotFoundException } from '@nestjs/common';
import type { Application } from '../boot/application.js';
import { writeAlps } from '../description/alps.js';
import { writeSchema } from '../description/json-schema.js';
import { writeOutline } from '../description/outline.js';
import { pageHeaders } from '../html/page.js';
import { ReferencePages } from '../html/reference-pages.js';
import type { ApiDescription } from '../model/description.js';
import type { Body } from '../model/format.js';
import { badHost, baseOf } from '../negotiation/base-url.js';
import {
  payload,
  setHeader,
  targetOf,
  vary,
  type HttpRequest,
  type HttpResponse,
} from '../platform/http.js';
import type { Route } from '../platform/routes.js';
import { encodeUnsafe, splitTarget } from '../support/url.js';

/** Answers a request for one of the documents about the API. */
export function serveReference(
  app: Application,
  route: Route,
  request: HttpRequest,
  response: HttpResponse,
): string {
  const base = baseOf(request, app.settings);
  if (base === '') throw badHost();
  const { versioning } = app.registry;
  if (versioning) vary(response, 'header' in versioning ? versioning.header : 'Accept');
  const { version } = app.routes.arrival(route, request);
  const apiVersion = app.registry.apiVersion(version);
  const root = app.ownRoutes.url('reference', { request, base, version }) ?? base;
  const description: ApiDescription = {
    api: app.settings.api,
    href: root,
    entryPoint: app.ownRoutes.url('index', { request, base, version }),
    collections: app.entryOffers(apiVersion).flatMap(({ link, form, transition }) => {
      const name = link?.name ?? form?.name;
      const { owner } = transition;
      return name !== undefined && owner
        ? { name, kind: owner.kind, transition: transition.name }
        : [];
    }),
    resources: app.descriptions(apiVersion),
  };

  const href = base + encodeUnsafe(splitTarget(targetOf(request)).path);
  const [, section = '', last] = href.slice(root.length).toLowerCase().split('/');
  const { name = last ?? '', member } = (request.params ?? {}) as {
    name?: string;
    member?: string;
  };
  const body = documentOf(app, description, href, [section, name, member]);
  if (body === undefined) throw new NotFoundException('The reference has no such page.');
  if (typeof body !== 'string') return payload(response, body.mediaType, body.text);
  const { 'Content-Type': type = '', ...headers } = pageHeaders(href);
  for (const [key, value] of Object.entries(headers)) setHeader(response, key, value);
  return payload(response, type, body);
}

/** A document, or the text of a page. */
function documentOf(
  { settings }: Application,
  description: ApiDescription,
  href: string,
  [section, name, member]: [string, string, string | undefined],
): Body | string | undefined {
  const pages = new ReferencePages(description);
  switch (section) {
    case 'formats': {
      const format = settings.formats.find((it) => it.name.toLowerCase() === name.toLowerCase());
      return format?.description?.write({
        ...description,
        href: `${description.href}/formats/${format.name}`,
      });
    }
    case 'profile':
      return writeAlps(description);
    case 'outline':
      return writeOutline(description, settings.formats);
    case 'schemas': {
      const { transitions = [] } = description.resources.find((it) => it.kind.slug === name) ?? {};
      const found = transitions.find((it) => it.form.name === member);
      return found && writeSchema(found, href);
    }
    case 'resources':
      return pages.resource(name);
    case 'rels':
      return pages.rel(name);
    default:
      return pages.index();
  }
}
