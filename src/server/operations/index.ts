import { Router } from 'express';
import type { RouteServices } from '../RouteServices.js';

export function operationsRoutes(_services: RouteServices): Router {
  return Router().get('/healthz', (_request, response) => void response.json({ status: 'ok' }));
}
