import { collectionJson } from './formats/collection-json.js';
import { hal } from './formats/hal/hal.js';
import { halForms } from './formats/hal/hal-forms.js';
import { han } from './formats/han/han.js';
import { hydra } from './formats/hydra/hydra.js';
import { ion } from './formats/ion.js';
import { jsonApi } from './formats/json-api/json-api.js';
import { siren } from './formats/siren.js';
import { html } from './html/html.js';
import type { Format } from './model/format.js';

/** Every built-in format, `html()` among them. */
export function allFormats(): Format[] {
  return [han(), siren(), hal(), halForms(), collectionJson(), jsonApi(), hydra(), ion(), html()];
}
