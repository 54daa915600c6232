import type { INestApplication } from '@nestjs/common';
import { inspect } from './boot/inspect.js';
import type { OpenApiDocument } from './description/open-api-document.js';
import { amendOpenApi } from './description/open-api.js';

/**
 * Adds the schemas of forms, links and errors, the statuses of the enforced rules, and OpenAPI `links` to a document of
 * @nestjs/swagger. It changes and returns the document.
 *
 * @example
 * SwaggerModule.setup('openapi', app, addHypermedia(app, SwaggerModule.createDocument(app, config)));
 */
export function addHypermedia<T extends { paths: object }>(app: INestApplication, document: T): T {
  const { registry, descriptions, endpoints, settings } = inspect(app);
  const routes = [...endpoints.values()].map(({ transition, visibility, enforcement }) => {
    const found = enforcement(registry.apiVersion(transition.paths[0]?.version));
    return {
      transition,
      visibility,
      isEnforced: transition.isEnforced && found !== null,
      isLoaded: transition.isEnforced && found?.load !== undefined,
    };
  });
  amendOpenApi(document as OpenApiDocument, { registry, descriptions }, routes, settings);
  return document;
}
