import { Router } from 'express';
import type { RouteServices } from '../RouteServices.js';

export function fhirRoutes(_services: RouteServices): Router {
  return Router();
}
