import { EstimateResolver, PatientEstimateResolver } from './EstimateResolver.js';

export const estimateResolvers = [EstimateResolver, PatientEstimateResolver] as const;
