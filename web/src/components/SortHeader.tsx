import type { ReactNode } from 'react';
import { useUrlState } from '../useUrlState';

/** A column heading that sorts by `name`, through the URL's `sort` and `descending`. */
export function SortHeader({
  name,
  numeric,
  children,
}: {
  name: string;
  numeric?: boolean;
  children: ReactNode;
}): ReactNode {
  const [params, change] = useUrlState();
  const [isActive, descending] = [params.get('sort') === name, params.has('descending')];
  const toggle = (): void =>
    change({ sort: name, descending: (isActive ? !descending : numeric) ? '1' : null, after: null });
  return (
    <th
      scope="col"
      className={numeric ? 'number' : undefined}
      aria-sort={isActive ? (descending ? 'descending' : 'ascending') : undefined}
    >
      <button className="quiet" onClick={toggle}>
        {children} <span aria-hidden="true">{isActive ? (descending ? '↓' : '↑') : '↕'}</span>
      </button>
    </th>
  );
}
