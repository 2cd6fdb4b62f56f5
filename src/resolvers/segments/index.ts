import { ClipScoreResolver, EvaluationSegmentsResolver, SegmentDecisionsResolver } from './SegmentsResolver.js';

export const segmentResolvers = [EvaluationSegmentsResolver, ClipScoreResolver, SegmentDecisionsResolver] as const;
