import { Cycle, PeriodogramPoint } from '../../schema/cycles.js';
import { CycleAnalysisResolver, PatientCyclesResolver, periodInDays } from './CycleResolver.js';

export const cycleResolvers = [
  CycleAnalysisResolver,
  periodInDays(Cycle),
  periodInDays(PeriodogramPoint),
  PatientCyclesResolver,
] as const;
