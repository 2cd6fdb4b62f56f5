import type { ReactNode } from 'react';

/** A view's heading, which also names the tab. */
export function Heading({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <h1>
      <title>{`${title} · Prodrome`}</title>
      {title} {children}
    </h1>
  );
}
