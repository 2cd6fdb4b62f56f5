import type { RequestHandler } from 'express';
import { holdsRole, type Role } from '../access/Viewer.js';
import { ProdromeError } from '../core/errors.js';
import type { RouteServices } from './RouteServices.js';

/** The first handler of every route: the least role that may use it. */
export function requires({ contextOf }: RouteServices, role: Role): RequestHandler & { role: Role } {
  const guard: RequestHandler = (request, _response, next) => {
    if (!holdsRole(contextOf(request).viewer, role))
      throw new ProdromeError('FORBIDDEN', `This needs the role ${role}.`);
    next();
  };
  return Object.assign(guard, { role });
}
