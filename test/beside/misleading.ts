import { rewriteSource } from './source.js';

/** What platforms, file interceptors, serializers and guards have in their source. */
const WORDS = `
  /* HEAD route, json replacer, etag fn, multipart/form-data, content-encoding, compress */
  log('HEAD route', 'json replacer', 'etag fn', 'multipart', 'passport', 'ClassSerializerInterceptor');
  multipart(multer, busboy, bucket.file(), bucket.files(), classToPlain(), JSON.parse(text));
  log(new StreamableFile(createReadStream()), other.user, other.headers, other.params);
`;

rewriteSource((source) => source.replace(/\}?$/, (end) => WORDS + end));
