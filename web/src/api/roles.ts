import { createContext, use } from 'react';
import type { Role } from '../generated/graphql';

const ROLES: readonly Role[] = ['VIEWER', 'ANALYST', 'CURATOR', 'ADMIN'];

export const ViewerRole = createContext<Role>('VIEWER');

/** Only for hiding controls that would be refused: the server decides. */
export function useHoldsRole(role: Role): boolean {
  return ROLES.indexOf(use(ViewerRole)) >= ROLES.indexOf(role);
}
