import { atom } from './formats/atom/atom.js';
import { collectionJson } from './formats/collection-json.js';
import { hal } from './formats/hal/hal.js';
import { halForms } from './formats/hal/hal-forms.js';
import { halXml } from './formats/hal/hal-xml.js';
import { han } from './formats/han/han.js';
import { hydra } from './formats/hydra/hydra.js';
import { ion } from './formats/ion.js';
import { jsonApi } from './formats/json-api/json-api.js';
import { siren } from './formats/siren.js';
import { html } from './html/html.js';
import type { Format } from './model/format.js';
import { yielding } from './model/yielding.js';

/** Every built-in format, `html()` among them. */
export function allFormats(): Format[] {
  const json = [han(), siren(), hal(), halForms(), collectionJson(), jsonApi(), hydra(), ion()];
  return [...json, html(), yielding(atom()), yielding(halXml())];
}
