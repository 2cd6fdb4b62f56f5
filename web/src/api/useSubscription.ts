import { createClient } from 'graphql-ws';
import { useEffect, useEffectEvent } from 'react';
import type { TypedDocumentString } from '../generated/graphql';
import { authorization } from './token';

/** Listens for as long as the component is shown, and reconnects by itself. */
export function useSubscription<Data, Variables>(
  document: TypedDocumentString<Data, Variables>,
  variables: Variables,
  onData: (data: Data) => void,
): void {
  const receive = useEffectEvent(onData);
  const json = JSON.stringify(variables);
  useEffect(() => {
    const url = new URL('graphql', location.href).href.replace(/^http/, 'ws');
    const client = createClient({
      url,
      connectionParams: authorization,
      retryAttempts: Infinity,
      shouldRetry: () => true,
    });
    return client.subscribe<Data>(
      { query: String(document), variables: JSON.parse(json) as Record<string, unknown> },
      { next: ({ data }) => data && receive(data), error: console.error, complete: () => undefined },
    );
  }, [document, json]);
}
