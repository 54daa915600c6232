import { tryTransforms } from '../platform/class-transformer.js';
import { perObject } from '../support/memo.js';
import { ruleFor, type Plan, type Rule } from './plan.js';

const MASK = /\*{2}|\u2022|[xX]{4}|redacted|hidden/i;

const isMask = perObject(({ transforms, key }: Rule): boolean =>
  ['4111111111111111', 'someone@example.com'].some((sample) => {
    const shown = tryTransforms(transforms, key, sample, 'out')?.value;
    return typeof shown === 'string' && MASK.test(shown);
  }),
);

/** Whether a `@Transform` shows a property as something like `****1234`, which must not be written back. */
export function masks(plan: Plan, name: string): boolean {
  const rule = plan.runsCode ? ruleFor(plan, name) : undefined;
  return rule !== undefined && rule.transforms.length > 0 && isMask(rule);
}
