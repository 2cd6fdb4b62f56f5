import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useShownQuery } from '../components/ShownQueries';
import type { TypedDocumentString } from '../generated/graphql';
import { request } from './request';

const POLL = 1000;

export function isUnderWay(state: string | undefined): boolean {
  return state === 'QUEUED' || state === 'RUNNING';
}

interface Options<Data> {
  readonly enabled?: boolean;
  /** Asks again while this holds. Asking again joins the work that the first request started. */
  readonly pollWhile?: (data: Data) => boolean;
  /** Keeps the last answer on show while one for new variables loads. */
  readonly keepLast?: boolean;
}

export function useGraphql<Data, Variables>(
  document: TypedDocumentString<Data, Variables>,
  variables: NoInfer<Variables>,
  { enabled = true, pollWhile, keepLast }: Options<NoInfer<Data>> = {},
): UseQueryResult<Data> {
  useShownQuery(enabled ? String(document) : null, variables);
  return useQuery<Data>({
    queryKey: [String(document), variables],
    queryFn: ({ signal }) => request(document, variables, signal),
    refetchInterval: ({ state }) => (state.data && !state.error && pollWhile?.(state.data) ? POLL : false),
    placeholderData: keepLast ? keepPreviousData : undefined,
    enabled,
  });
}
