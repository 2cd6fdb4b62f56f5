import { Router } from 'express';
import { requires } from '../requires.js';
import type { RouteServices } from '../RouteServices.js';
import { exportHandler } from './exportHandler.js';
import { uploadHandler } from './uploadHandler.js';

export function transferRoutes(services: RouteServices): Router {
  return Router()
    .post('/import', requires(services, 'curator'), uploadHandler(services))
    .get('/export/:what.:format', requires(services, 'viewer'), exportHandler(services));
}
