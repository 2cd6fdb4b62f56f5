import { AuditResolver } from './AuditResolver.js';
import { ViewerResolver } from './ViewerResolver.js';

export const accessResolvers = [ViewerResolver, AuditResolver] as const;
