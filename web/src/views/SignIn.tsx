import type { ReactNode } from 'react';
import { authorization } from '../api/token';
import { Heading } from '../components/Heading';
import { Problem } from '../components/Loaded';

export function SignIn({ refusal, onToken }: { refusal: Error; onToken: (token: string) => void }): ReactNode {
  // Anything else cannot go in a header, and would fail before it reached the server.
  const visibleAscii = '\\s*[!-~]+\\s*';
  return (
    <form
      className="narrow"
      onSubmit={(event) => {
        event.preventDefault();
        onToken(String(new FormData(event.currentTarget).get('token')).trim());
      }}
    >
      <Heading title="Sign in" />
      <label>
        API key or access token
        <input name="token" type="password" autoComplete="off" pattern={visibleAscii} required autoFocus />
      </label>
      {authorization().authorization && <Problem error={refusal} />}
      <button>Sign in</button>
      <p className="muted">
        An administrator makes keys with <code>prodrome keys</code>. Yours is kept until this tab closes.
      </p>
    </form>
  );
}
