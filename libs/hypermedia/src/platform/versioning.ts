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

/** How a request names its version, where that is not in the path and clients can be told. */
export type VersionCarrier = { header: string } | { acceptKey: string } | undefined;

/** Finds an app's `VersionCarrier`. What a custom extractor reads is unknown. */
export function versionCarrier(versioning: VersioningOptions | undefined): VersionCarrier {
  if (versioning?.type === VersioningType.HEADER) return { header: versioning.header };
  return versioning?.type === VersioningType.MEDIA_TYPE ? { acceptKey: versioning.key } : undefined;
}
