import { CohortResolver } from './CohortResolver.js';
import { JobResolver } from './JobResolver.js';
import { PatientResolver } from './PatientResolver.js';
import { PatientSeizureChangesResolver, SeizureHistoryResolver } from './SeizureHistoryResolver.js';
import { PatientSeizuresResolver, SeizureResolver } from './SeizureResolver.js';

export const cohortResolvers = [
  PatientResolver,
  CohortResolver,
  SeizureResolver,
  PatientSeizuresResolver,
  JobResolver,
  SeizureHistoryResolver,
  PatientSeizureChangesResolver,
] as const;
