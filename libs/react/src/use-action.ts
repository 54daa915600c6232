import { useMutation, useQueryClient } from '@tanstack/react-query';
import {
  HypermediaError,
  ResponseError,
  type Action,
  type Field,
  type Resource,
  type SubmitOptions,
} from '../../client/src/index.js';
import { isOpen } from '../../client/src/values.js';
import { useScope } from './provider.js';
import { refresh, store } from './refresh.js';
import type { AnyResource, InputOf, NameIn, ResultOf } from './types.js';

/** The refusals which say that the resource is not as it was read. */
const OUTDATED = [403, 404, 409, 410, 412];

/** What `useAction` gives. */
export interface ActionState<Input, Result> {
  /** Whether the resource has the action now, for this caller. */
  readonly offered: boolean;
  readonly action: Action | undefined;
  /** The fields that a person can fill in: not the hidden and the fixed ones. */
  readonly fields: readonly Field[];
  /** Sends these values over the form's own. It never rejects: after an `error` it gives `undefined`. */
  readonly submit: (
    ...values: Record<never, never> extends Input
      ? [input?: Input, options?: SubmitOptions]
      : [input: Input, options?: SubmitOptions]
  ) => Promise<Result | undefined>;
  /** True until the answer has come, and what it touches has been read again. */
  readonly isPending: boolean;
  /** The server's messages by field name, such as `address.city` or `lines.0.count`. */
  readonly fieldErrors: Readonly<Record<string, string | undefined>>;
  /** Why the last `submit` failed. The server's refusal is a `ResponseError`. */
  readonly error: Error | null;
  /** Forgets the error. */
  readonly reset: () => void;
}

interface Submission {
  readonly resource: Resource | undefined;
  readonly name: string;
  readonly input: object | undefined;
  readonly options: SubmitOptions | undefined;
}

/**
 * An action of a resource. Its answer goes into the cache, and what it touches is read again.
 *
 * @example
 * const { offered, submit, isPending } = useAction(order, 'pay');
 */
export function useAction<R extends AnyResource, Name extends string>(
  resource: R | undefined,
  name: NameIn<R, 'actions', Name>,
): ActionState<InputOf<R, 'actions', Name>, ResultOf<R, 'actions', Name>> {
  const [scope, queryClient] = [useScope(), useQueryClient()];
  const mutation = useMutation({
    // A write is sent once and at once: later, another user may be signed in.
    retry: false,
    networkMode: 'always',
    // Its input may hold a password.
    gcTime: 0,
    async mutationFn({ resource, name, input, options }: Submission): Promise<Resource> {
      if (!resource)
        throw new HypermediaError(`'${name}' cannot be sent before its resource is read.`);
      const isWrite = resource.action(name)?.method !== 'GET';
      try {
        const answer = await resource.submit(name, input, options);
        await store(queryClient, scope, answer);
        if (isWrite) await refresh(queryClient, scope, resource, answer);
        return answer;
      } catch (error) {
        if (error instanceof ResponseError && OUTDATED.includes(error.status))
          await refresh(queryClient, scope, resource);
        throw error;
      }
    },
  });

  const own = resource?.untyped;
  const action = own?.action(name);
  // A component may have gone on to another resource.
  const isOwn =
    mutation.variables?.name === name && (!own || mutation.variables.resource?.url === own.url);
  const error = isOwn ? mutation.error : null;
  const submit = (input?: object, options?: SubmitOptions): Promise<Resource | undefined> =>
    mutation.mutateAsync({ resource: own, name, input, options }).catch(() => undefined);
  return {
    offered: action !== undefined,
    action,
    fields: action?.fields.filter(isOpen) ?? [],
    submit: submit as never,
    isPending: isOwn && mutation.isPending,
    fieldErrors: byField(error),
    error,
    reset: mutation.reset,
  };
}

function byField(error: Error | null): Record<string, string> {
  const messages = Object.create(null) as Record<string, string>;
  for (const { field, message } of error instanceof ResponseError ? error.fields : []) {
    const name = field?.replace(/\[([^\]]*)\]/g, '.$1');
    if (name) messages[name] = name in messages ? `${messages[name]}; ${message}` : message;
  }
  return messages;
}
