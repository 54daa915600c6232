import { builtInShape } from '../forms/shape.js';
import type { Registry } from '../registry/registry.js';

/** Warns of each offered form that lacks fields which its handler takes. */
export function checkForms(registry: Registry): void {
  for (const { where, owner, unknown, upload, options, route } of registry.transitions) {
    if (!owner || !unknown || upload || options.anyBody) continue;
    const type = route.inputs.find((it) => it.location === 'body')?.type;
    const subject = type && !builtInShape(type) ? `give ${type.name}` : 'give it a class with';
    registry.warn(
      unknown === 'files'
        ? `${where} takes a file whose field cannot be known, so its form lacks it. ` +
            "Fix: name it with `files: ['…']`, @Field({ type: 'file' }) or @ApiBody."
        : `${where} takes a body whose fields cannot be known, so its form lacks them. ` +
            `Fix: ${subject} class-validator rules, @ApiProperty or @Field, or a schema. ` +
            'If any body will do, set `anyBody: true`.',
    );
  }
}
