import { CohortFeaturesFieldResolver, CohortFeaturesResolver, FeatureGroupResolver } from './CohortFeaturesResolver.js';
import { FeatureSetResolver } from './FeatureSetResolver.js';
import { PatientFeaturesResolver } from './PatientFeaturesResolver.js';

export const featureResolvers = [
  FeatureSetResolver,
  PatientFeaturesResolver,
  CohortFeaturesResolver,
  CohortFeaturesFieldResolver,
  FeatureGroupResolver,
] as const;
