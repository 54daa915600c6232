import { VersioningType, type VersioningOptions } from '@nestjs/common';
import { listOf } from '../support/objects.js';
import type { HttpRequest } from './http.js';

/** The versions that a request names outside its path, best first. */
export function requestedVersions(
  request: HttpRequest,
  versioning: VersioningOptions | undefined,
): readonly string[] {
  switch (versioning?.type) {
    case VersioningType.HEADER:
      return listOf(request.headers[versioning.header.toLowerCase()]);
    case VersioningType.MEDIA_TYPE:
      return (request.headers.accept ?? '')
        .split(/[;,]/)
        .map((part) => part.trim())
        .filter((part) => part.startsWith(versioning.key))
        .map((part) => part.slice(versioning.key.length));
    case VersioningType.CUSTOM:
      return listOf(versioning.extractor(request));
    default:
      return [];
  }
}
