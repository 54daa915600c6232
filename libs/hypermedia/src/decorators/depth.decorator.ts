import { handlerValue } from './handler-values.js';
import { MetadataStore } from './metadata.js';

/** The methods of each controller that have a `@Depth()` parameter. */
export const depthUsers = new MetadataStore<true>('depth');

/**
 * Hands the handler the number of levels that will be embedded. Load that many, and the ids of one
 * more, which become links.
 *
 * @example
 * class CategoriesController {
 *   @Get(':id') @Transition() show(@Param('id') id: string, @Depth() depth: number) {}
 * }
 */
export function Depth(): ParameterDecorator {
  return handlerValue(
    (values) => values?.depth,
    (prototype, member) => depthUsers.record(prototype, member, true),
  );
}
