import { Router } from 'express';
import type { RouteServices } from '../RouteServices.js';

export function transferRoutes(_services: RouteServices): Router {
  return Router();
}
