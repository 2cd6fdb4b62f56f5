import { Evaluation } from '../../schema/evaluation.js';
import { Model } from '../../schema/model.js';
import { FeatureKindResolver, MethodResolver } from './CatalogueResolver.js';
import { CohortComparisonResolver, ComparisonResolver } from './ComparisonResolver.js';
import { EvaluationResolver, PatientEvaluationsResolver, ProtocolResolver } from './EvaluationResolver.js';
import { experimentFields } from './experimentFields.js';
import { ModelResolver, PatientModelsResolver } from './ModelResolver.js';
import { PatientRiskResolver, RiskResolver } from './RiskResolver.js';

export const forecastResolvers = [
  MethodResolver,
  FeatureKindResolver,
  experimentFields(Model),
  ModelResolver,
  PatientModelsResolver,
  experimentFields(Evaluation),
  EvaluationResolver,
  PatientEvaluationsResolver,
  ProtocolResolver,
  RiskResolver,
  PatientRiskResolver,
  ComparisonResolver,
  CohortComparisonResolver,
] as const;
