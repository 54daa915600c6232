import { HypermediaError, ResponseError } from '../../client/src/index.js';

const MAX_MESSAGE = 2000;
const MAX_FIELDS = 50;

/** Why a call did nothing. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details: {
      readonly fields?: ResponseError['fields'];
      readonly state?: string;
      readonly possible?: readonly string[];
    } = {},
  ) {
    super(message);
  }

  /** What the agent is told. */
  toJSON(): Record<string, unknown> {
    const { fields = [], state, possible } = this.details;
    const short = (text: string): string => text.slice(0, MAX_MESSAGE);
    const some = fields
      .slice(0, MAX_FIELDS)
      .map((it) => ({ ...it, message: it.message.slice(0, 200) }));
    const { status, message } = this;
    return {
      status,
      message: short(message),
      fields: some.length > 0 ? some : undefined,
      state,
      possible,
    };
  }
}

/**
 * Any error as a refusal. What is neither the API's nor the client's says nothing of the inside.
 *
 * @param isAllowed Picks the names that the agent may use.
 */
export function refusalOf(
  error: unknown,
  isAllowed: (name: string) => boolean = () => false,
): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof ResponseError) {
    const { status, message, fields, state } = error;
    const possible = status === 409 ? error.possible.filter(isAllowed) : undefined;
    return new Refusal(status, message.replace(/^\d+: /, ''), { fields, state, possible });
  }
  if (error instanceof HypermediaError) return new Refusal(400, error.message);
  return new Refusal(502, 'The API did not answer.');
}
