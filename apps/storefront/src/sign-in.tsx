import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { tokenFor } from './api.js';
import { messageOf } from './parts.js';

/** Asks for a name and a password. They travel in a header, so this is the one form that the API does not describe. */
export function SignIn({ onToken }: { onToken: (token: string) => void }): ReactElement {
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: FormData) =>
      tokenFor(form.get('name') as string, form.get('password') as string),
    onSuccess: onToken,
    gcTime: 0,
  });
  return (
    <section className="card narrow">
      <h1>Sign in</h1>
      <p className="hint">Try alice, bob or staff. The password is the name.</p>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!isPending) mutate(new FormData(event.currentTarget));
        }}
      >
        {error && <p role="alert">{messageOf(error)}</p>}
        <label>
          Name
          <input name="name" autoComplete="username" autoCapitalize="none" required autoFocus />
        </label>
        <label>
          Password
          <input name="password" type="password" autoComplete="current-password" required />
        </label>
        <button type="submit" aria-disabled={isPending}>
          Continue
        </button>
      </form>
    </section>
  );
}
