import { useMutation, type UseMutationResult, useQueryClient } from '@tanstack/react-query';
import type { TypedDocumentString } from '../generated/graphql';
import { ApiError, request } from './request';

interface Changed {
  readonly payload: { readonly userErrors: readonly { message: string }[] };
}

/** A mutation whose field is aliased `payload`. Its user errors become its error, and success reloads what is on show. */
export function useChange<Data extends Changed, Variables>(
  document: TypedDocumentString<Data, Variables>,
  reload = true,
): UseMutationResult<void, Error, Variables> {
  const client = useQueryClient();
  return useMutation({
    async mutationFn(variables: Variables) {
      const [error] = (await request(document, variables)).payload.userErrors;
      if (error) throw new ApiError(error.message);
    },
    onSuccess: () => void (reload && client.invalidateQueries()),
  });
}
