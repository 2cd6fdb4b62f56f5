import type { RequestHandler } from 'express';
import { holdsRole, lacksRole, type Role } from '../access/Viewer.js';
import type { RouteServices } from './RouteServices.js';

/** The first handler of every route: the least role that may use it. The patients that it reads are audited. */
export function requires(services: RouteServices, role: Role): RequestHandler & { role: Role } {
  const guard: RequestHandler = async (request, response, next) => {
    const { viewer, trail } = await services.authenticate(request);
    const route = `${request.method} ${request.baseUrl}${(request.route as { path: string } | undefined)?.path ?? ''}`;
    if (!holdsRole(viewer, role)) {
      await trail.denied(route);
      throw lacksRole(viewer, role, route);
    }
    trail.enter(route);
    response.set('Cache-Control', 'no-store');
    response.once('close', () => void trail.flush().catch((fault: unknown) => services.logFault(fault, request)));
    next();
  };
  return Object.assign(guard, { role });
}
