import { Evaluation } from '../../schema/evaluation.js';
import { Model } from '../../schema/model.js';
import { segmentResolvers } from '../segments/index.js';
import { FeatureKindResolver, MethodResolver } from './CatalogueResolver.js';
import { ComparisonCellResolver } from './ComparisonCellResolver.js';
import {
  CohortComparisonResolver,
  ComparisonGroupResolver,
  ComparisonResolver,
  WindowComparisonResolver,
} from './ComparisonResolver.js';
import { CurvesResolver, EvaluationDetailsResolver, MetricsResolver } from './EvaluationDetailsResolver.js';
import { EvaluationResolver, PatientEvaluationsResolver, ProtocolResolver } from './EvaluationResolver.js';
import { experimentFields } from './experimentFields.js';
import { ModelResolver, PatientModelsResolver } from './ModelResolver.js';
import { PatientRiskResolver, RiskResolver } from './RiskResolver.js';
import { PatientStudiesResolver, RepeatsResolver, ShuffledLabelsResolver } from './StudyResolver.js';

export const forecastResolvers = [
  MethodResolver,
  FeatureKindResolver,
  experimentFields(Model),
  ModelResolver,
  PatientModelsResolver,
  experimentFields(Evaluation),
  EvaluationResolver,
  PatientEvaluationsResolver,
  EvaluationDetailsResolver,
  CurvesResolver,
  MetricsResolver,
  ProtocolResolver,
  RiskResolver,
  PatientRiskResolver,
  ComparisonResolver,
  ComparisonCellResolver,
  ComparisonGroupResolver,
  WindowComparisonResolver,
  CohortComparisonResolver,
  PatientStudiesResolver,
  RepeatsResolver,
  ShuffledLabelsResolver,
  ...segmentResolvers,
] as const;
