import type { ReactNode } from 'react';
import { isUnderWay } from '../api/useGraphql';
import { inWords } from '../format';

interface Computed {
  readonly state: string;
  readonly reason?: string | null;
  readonly job?: { readonly progress: number } | null;
}

/** Why a result is not there, or how far it has come. Nothing once it is ready. */
export function Status({ of: { state, reason, job }, brief = false }: { of: Computed; brief?: boolean }): ReactNode {
  if (state === 'READY') return null;
  if (isUnderWay(state)) {
    return (
      <span className="status">
        <progress aria-label={inWords(state)} value={job?.progress ?? 0} /> {!brief && inWords(state)}
      </span>
    );
  }
  const className = state === 'FAILED' ? 'failed' : 'muted';
  if (!brief || !reason)
    return <span className={className}>{reason ? `${inWords(state)}. ${reason}` : inWords(state)}</span>;
  return (
    <details className={`reason ${className}`}>
      <summary>{inWords(state)}</summary>
      {reason}
    </details>
  );
}
