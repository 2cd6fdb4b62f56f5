import type { ReactNode } from 'react';
import { useHoldsRole } from '../api/roles';
import { useChange } from '../api/useChange';
import { graphql } from '../generated';
import { Problem } from './Loaded';

const CANCEL = graphql(`
  mutation CancelJob($id: ID!) {
    payload: jobCancel(id: $id) {
      userErrors {
        message
      }
    }
  }
`);

/** A view whose own query would start the work anew must stop asking in `onCancel`. */
export function CancelButton({ id, onCancel }: { id: string; onCancel?: () => void }): ReactNode {
  const cancel = useChange(CANCEL, !onCancel);
  if (!useHoldsRole('ANALYST')) return null;
  const stop = (): void => {
    onCancel?.();
    cancel.mutate({ id });
  };
  return (
    <>
      <button className="outline small" disabled={cancel.isPending} onClick={stop}>
        Cancel
      </button>
      <Problem error={cancel.error} />
    </>
  );
}
