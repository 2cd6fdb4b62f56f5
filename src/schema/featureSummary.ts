import { ArgsType, Float, InputType, Int, ObjectType } from 'type-graphql';
import { Computed } from './computed.js';
import { enumOf } from './enumOf.js';
import { FeatureColumn, FeatureColumnFilter, FeatureSetArgs } from './features.js';
import { Always, Maybe } from './fields.js';
import { connectionOf, PageArgs } from './paging.js';
import { PatientFilter } from './patient.js';
import { Span } from './protocol.js';
import { DateTime, Duration } from './scalars.js';

const GroupByEnum = enumOf('FeatureGroupBy', 'A way of grouping the windows of a feature set.', {
  PATIENT: 'By patient. Without it, the windows of all patients are pooled.',
  TIME: 'By the bucket of time that the window starts in.',
  STATE: 'By interictal, preictal, ictal or postictal state. A window in none of them is left out.',
  HOUR_OF_DAY: 'By the local hour that the window starts in.',
  TIME_TO_SEIZURE: "By the time from the window's end to the next seizure.",
});

const SeizureStateEnum = enumOf('SeizureState', 'Where a window lies among the seizures.', {
  INTERICTAL: 'Observed throughout, and clear of the spans before and after every seizure.',
  PREICTAL: 'Wholly inside the preictal span of a lead seizure, and neither ictal nor postictal.',
  ICTAL: 'It overlaps a seizure, or the bin that one was counted in.',
  POSTICTAL: 'It overlaps the time after a seizure.',
});

@InputType({ description: 'Equal bins. Each holds its lower edge, and the last its upper one too.' })
export class HistogramInput {
  @Always(() => Int, 'How many, up to 1000.') bins!: number;
  @Maybe(() => Float, "Default: the column's least value in any group.") low?: number | null;
  @Maybe(() => Float, "Default: the column's greatest value in any group.") high?: number | null;
}

@ArgsType()
export class FeatureSummaryArgs extends PageArgs {
  @Maybe(() => [GroupByEnum], 'Groups are ordered by these in turn. Default: one group of all windows.')
  by?: (keyof typeof GroupByEnum)[] | null;
  @Maybe(() => FeatureColumnFilter, 'Default: every column.') columns?: FeatureColumnFilter | null;
  @Maybe(() => Boolean, 'True: one column for each measure, over all its channels or pairs.') poolChannels?:
    boolean | null;
  @Maybe(() => Duration, 'For TIME; whole days start at local midnight. Default: 1h.') bucket?: number | null;
  @Maybe(() => Span, 'For STATE. Default: from 1h before onset up to it.') preictal?: Span | null;
  @Maybe(() => Duration, 'For STATE. Default: 1h.') postictal?: number | null;
  @Maybe(() => Duration, 'For STATE: how far interictal windows lie from any seizure, at least.') interictalMargin?:
    number | null;
  @Maybe(() => Duration, 'Count only the approach to seizures with none in this time before them.') leadGap?:
    number | null;
  @Maybe(() => Duration, 'For TIME_TO_SEIZURE: how far before a seizure to look. Default: 4h.') approach?:
    number | null;
  @Maybe(() => Duration, 'For TIME_TO_SEIZURE: the length of its buckets. Default: 10m.') approachBucket?:
    number | null;
  @Maybe(() => [Float], 'The shares, from 0 to 1, to give quantiles at.') quantiles?: number[] | null;
  @Maybe(() => HistogramInput, 'The bins of a histogram to give.') histogram?: HistogramInput | null;
}

@ObjectType({ description: 'How many values fall in each bin.', simpleResolvers: true })
export class Histogram {
  @Always(() => [Float], 'One more than the bins; the same in every group.') edges!: number[];
  @Always(() => [Float], 'Values outside the edges are in none.') counts!: number[];
}

@ObjectType({
  description: 'The values of one column in one group. Missing values are left out.',
  simpleResolvers: true,
})
export class FeatureAggregates {
  @Always(() => FeatureColumn, 'The column.') column!: FeatureColumn;
  @Always(() => Float, 'How many values there are.') count!: number;
  @Maybe(() => Float, 'Their mean.') mean!: number | null;
  @Maybe(() => Float, 'Their sample standard deviation; null for fewer than two.') sd!: number | null;
  @Maybe(() => Float, 'The least.') min!: number | null;
  @Maybe(() => Float, 'The greatest.') max!: number | null;
  @Always(() => [Float], 'One for each share asked for; exact, by linear interpolation.', { nullable: 'items' })
  quantiles!: (number | null)[];
  @Maybe(() => Histogram, 'Null unless asked for.') histogram!: Histogram | null;
}

@ObjectType({ description: 'Windows that were grouped together. Labels that were not grouped by are null.' })
export class FeatureGroup {
  @Maybe(() => DateTime, 'The start of its bucket of time.') start!: number | null;
  @Maybe(() => SeizureStateEnum, 'Its state.') state!: string | null;
  @Maybe(() => Int, 'From 0 to 23.') hourOfDay!: number | null;
  @Maybe(() => Duration, 'The near edge of its bucket of time to the next seizure.') timeToSeizure!: number | null;
  @Always(() => [FeatureAggregates], 'In column order.') columns!: FeatureAggregates[];
}

export const FeatureGroupConnection = connectionOf('FeatureGroup', () => FeatureGroup);

@ArgsType()
export class CohortFeaturesArgs extends FeatureSetArgs {
  @Maybe(() => PatientFilter, 'Only these patients.') filter?: PatientFilter | null;
}

@ObjectType({
  description:
    "One kind of feature for a cohort's patients. It is READY once each one's set is READY or NOT_APPLICABLE.",
  implements: Computed,
})
export class CohortFeatures extends Computed {}
