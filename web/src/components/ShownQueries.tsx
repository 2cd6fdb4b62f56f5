import { createContext, type ReactNode, use, useEffect, useId, useState } from 'react';
import { Link } from 'react-router';

type Shown = Readonly<Record<string, { query: string; variables: string }>>;

const SetShown = createContext<((update: (shown: Shown) => Shown) => void) | null>(null);

/** Lists a query among those behind the present view. */
export function useShownQuery(query: string | null, values: unknown): void {
  const [setShown, id, variables] = [use(SetShown), useId(), JSON.stringify(values, null, 2)];
  useEffect(() => {
    if (query === null) return;
    setShown?.((shown) => ({ ...shown, [id]: { query: query.trim(), variables } }));
    return () => setShown?.(({ [id]: _gone, ...rest }) => rest);
  }, [setShown, id, query, variables]);
}

export function ShownQueries({ children }: { children: ReactNode }): ReactNode {
  const [shown, setShown] = useState<Shown>({});
  return (
    <>
      <SetShown value={setShown}>{children}</SetShown>
      {Object.keys(shown).length > 0 && (
        <details className="queries">
          <summary>Show the queries behind this view</summary>
          {Object.entries(shown).map(([id, { query, variables }]) => (
            <article key={id}>
              <pre tabIndex={0}>{variables === '{}' ? query : `${query}\n\n${variables}`}</pre>
              <Link to={`/explore?${new URLSearchParams({ query, variables })}`}>Open in the explorer</Link>
            </article>
          ))}
        </details>
      )}
    </>
  );
}
