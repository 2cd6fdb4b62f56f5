import { Router } from 'express';

export function pageRoutes(): Router {
  return Router();
}
