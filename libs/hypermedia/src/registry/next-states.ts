import type { TransitionOptions } from '../decorators/transition.decorator.js';
import type { Input } from '../forms/inputs.js';
import { toChoices } from '../forms/shape.js';
import { choiceOf, type Form } from '../model/form.js';
import { isArray, isPlain } from '../support/objects.js';
import { quoted } from '../support/words.js';
import type { Mistakes } from './mistakes.js';
import type { ResourceType } from './resource-types.js';

/** What `nextStates` says, checked. */
export interface NextStates {
  /** The field in which the caller chooses. Its choices are all of the next states. */
  readonly input: Input;
  readonly all: readonly string[];
  /** It has only the states that something may follow. */
  readonly byState: ReadonlyMap<string, readonly string[]>;
}

const isState = (it: unknown): boolean => typeof it === 'string' || typeof it === 'number';

/** Reads a transition's `nextStates`, and notes what keeps them from being checked. */
export function readNextStates(
  { nextStates, stateField, from, to }: TransitionOptions,
  { where, owner }: { where: string; owner: ResourceType | undefined },
  inputs: readonly Input[],
  mistakes: Mistakes,
): NextStates | undefined {
  const refuse = (problem: string, fix: string): undefined =>
    void mistakes.add(where, problem, fix);
  if (nextStates === undefined)
    return stateField === undefined
      ? undefined
      : refuse('it has a `stateField`, but no `nextStates`.', 'add those, or remove it.');
  const rows = isPlain(nextStates) ? Object.entries(nextStates) : [];
  const isTable = rows.every(([, next = []]) => isArray(next) && next.every(isState));
  const values = isTable ? [...new Set(rows.flatMap(([, next = []]) => next))] : [];
  if (values.length === 0)
    return refuse('`nextStates` is no table of states.', "write it like `{ placed: ['paid'] }`.");
  if (from !== undefined || to !== undefined)
    return refuse('it has `nextStates` beside `from` or `to`.', 'keep only `nextStates`.');
  if (!owner?.stateOf)
    return refuse('it has `nextStates`, but no resource with a `state`.', 'set that in @Resource.');

  const name = stateField ?? owner.options.state;
  const input = inputs.find(({ field }) => field.name === name && !field.multiple);
  // A field that the handler does not read would be checked in vain, so none is added.
  if (!input) {
    const names = inputs.map(({ field }) => field.name);
    return refuse(
      '`nextStates` needs the field in which the caller chooses, and that is not known.',
      names.length > 0
        ? `set \`stateField\` to one of ${quoted(names)}.`
        : 'describe the body with a DTO, or with `body: () => Dto`.',
    );
  }
  const unknown = values
    .map(String)
    .filter((it) => input.field.options && !choiceOf(input.field, it));
  if (unknown.length > 0) {
    const problem = `\`nextStates\` has ${quoted(unknown)}, which the field '${input.field.name}' does not take.`;
    return refuse(problem, 'make the two agree.');
  }
  const options = toChoices(values).map((it) => choiceOf(input.field, String(it.value)) ?? it);
  const field = { ...input.field, options, required: true, default: undefined };
  return {
    input: { ...input, field, hasChoices: true },
    all: values.map(String),
    byState: new Map(
      rows.flatMap(([state, next = []]) => (next.length > 0 ? [[state, next.map(String)]] : [])),
    ),
  };
}

/** The form for each state, with only the choices that may follow it. */
export function formsByState(form: Form, { input, byState }: NextStates): Map<string, Form> {
  const narrowed = (next: readonly string[]): Form['fields'] =>
    form.fields.map((it) =>
      it.name === input.field.name
        ? { ...it, options: next.flatMap((state) => choiceOf(it, state) ?? []) }
        : it,
    );
  return new Map([...byState].map(([state, next]) => [state, { ...form, fields: narrowed(next) }]));
}
