import { IsDefined } from 'class-validator';
import { Field, type Upload } from 'nestjs-hypermedia';
import { IsText } from '../database/is-text.decorator.js';

/** No SVG: it can hold scripts. */
export const PHOTO_LIMITS = {
  accept: ['image/png', 'image/jpeg', 'image/webp'],
  maxBytes: 2 ** 20,
};

/** What is said about a photo. */
export class PhotoDetails {
  @IsText(0, 200) caption: string = '';
}

/** A photo as a multipart file. */
export class NewPhoto extends PhotoDetails {
  @Field({ type: 'file', ...PHOTO_LIMITS }) @IsDefined() file!: Upload;
}

/** A photo as base64 in JSON, where the body limit of 100 kB holds. */
export class NewInlinePhoto extends PhotoDetails {
  @Field({ type: 'file', ...PHOTO_LIMITS, maxBytes: 64 * 1024 }) @IsDefined() file!: Upload;
}
