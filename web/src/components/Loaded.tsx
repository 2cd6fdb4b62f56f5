import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';

export function Problem({ error }: { error: Error | null }): ReactNode {
  return (
    error && (
      <p role="alert" className="notice problem">
        {error.message}
      </p>
    )
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <p className="empty">{children}</p>;
}

/** The loading and error states of a query, around its data. */
export function Loaded<Data>({
  result,
  children,
}: {
  result: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  if (result.error) {
    return (
      <p role="alert" className="notice problem">
        {result.error.message}{' '}
        <button className="quiet" onClick={() => void result.refetch()}>
          Try again
        </button>
      </p>
    );
  }
  if (result.data !== undefined) return children(result.data);
  return (
    <p className="empty" role="status" aria-busy="true">
      Loading
    </p>
  );
}
