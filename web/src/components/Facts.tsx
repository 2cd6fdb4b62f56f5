import type { ReactNode } from 'react';

/** Named values, as a row of figures or as a list. Those that are null are left out. */
export function Facts({ of, layout }: { of: Record<string, ReactNode>; layout: 'figures' | 'list' }): ReactNode {
  return (
    <dl className={layout}>
      {Object.entries(of).map(
        ([name, value]) =>
          value != null && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
