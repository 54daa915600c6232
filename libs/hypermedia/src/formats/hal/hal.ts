import { withoutForms } from '../../model/form-style.js';
import type { Format, FormatOptions } from '../../model/format.js';
import { HalDocument } from './document.js';

/** HAL, as `application/hal+json` and under its registered name, `application/vnd.hal+json`. */
export function hal({ mediaTypes = [] }: FormatOptions = {}): Format {
  const { write, writeError } = new HalDocument();
  return {
    name: 'hal',
    mediaTypes: ['application/hal+json', 'application/vnd.hal+json', ...mediaTypes],
    write: withoutForms(write),
    writeError,
  };
}
