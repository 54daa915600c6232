import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { addHypermedia } from 'nestjs-hypermedia/swagger';

/** The shop's OpenAPI document. */
export function openApiOf(app: INestApplication): OpenAPIObject {
  const config = new DocumentBuilder()
    .setTitle('The Shop')
    .addBasicAuth()
    .addBearerAuth()
    .addSecurityRequirements('basic')
    .addSecurityRequirements('bearer')
    .build();
  return addHypermedia(app, SwaggerModule.createDocument(app, config));
}
