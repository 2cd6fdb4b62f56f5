import { useSearchParams } from 'react-router';

type Changes = Record<string, string | null>;

/** A view's choices live in its URL, so that a link shows what its sender saw. */
export function useUrlState(): [URLSearchParams, (changes: Changes) => void] {
  const [params, setParams] = useSearchParams();
  const change = (changes: Changes): void => {
    // Read afresh: two changes can come before the next render.
    const next = new URLSearchParams(location.hash.split('?')[1]);
    for (const [name, value] of Object.entries(changes)) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    void setParams(next, { replace: true });
  };
  return [params, change];
}
