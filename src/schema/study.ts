import { ArgsType, Float, InputType, Int, ObjectType } from 'type-graphql';
import { ComputeArgs, Computed } from './computed.js';
import { Evaluation, type Metric, MetricEnum, Metrics } from './evaluation.js';
import { Always, Maybe } from './fields.js';
import { ExperimentArgs } from './model.js';
import { ProtocolInput } from './protocol.js';
import { Json } from './scalars.js';

@InputType({ description: 'One thing to vary, and the values to try.' })
export class SweepAxis {
  @Always(() => String, 'params.NAME, protocol.window, protocol.leadTime, protocol.step or protocol.interictalMargin.')
  name!: string;
  @Always(() => [Json], 'Durations are written as text, such as "15m".') values!: unknown[];
}

@ArgsType()
export class SweepArgs extends ExperimentArgs {
  @Always(() => [SweepAxis], 'Every combination of their values is a candidate, up to 200.') over!: SweepAxis[];
  @Maybe(() => MetricEnum, 'What the choice is made on.', { defaultValue: 'ROC_AUC' }) metric?: Metric | null;
}

@ObjectType({ description: 'One combination of values in a sweep.', simpleResolvers: true })
export class SweepCandidate {
  @Always(() => Json, 'By the name of each axis.') values!: unknown;
  @Maybe(() => Float, 'The metric on validation.') validationValue!: number | null;
  @Maybe(() => Metrics, 'Every metric on validation.') validation!: Metrics | null;
  @Maybe(() => Float, 'The metric on the test period.') testValue!: number | null;
  @Always(
    () => Boolean,
    'True for all but the chosen one: picking among these by testValue would tune on the test data.',
  )
  exploratory!: boolean;
  @Always(() => Evaluation, 'Its whole evaluation.') evaluation!: Evaluation;
}

@ObjectType({
  description: 'Candidate settings of one method on one patient, chosen among on validation.',
  implements: Computed,
})
export class Sweep extends Computed {
  @Always(() => MetricEnum, 'What the choice is made on.') metric!: string;
  @Always(() => [SweepCandidate], 'In the order given, the last axis varying fastest.') candidates!: SweepCandidate[];
  @Maybe(() => SweepCandidate, 'The best on validation, and the only one whose test figures may be reported as such.')
  chosen!: SweepCandidate | null;
}

@ArgsType()
export class RepeatsArgs extends ExperimentArgs {
  @Maybe(() => Int, "How many seeds, counting up from the spec's.", { defaultValue: 5 }) seeds?: number | null;
  @Maybe(() => [ProtocolInput], 'Each is laid over the protocol and run with every seed.') splits?:
    ProtocolInput[] | null;
}

@ObjectType({ description: 'One metric over repeats.', simpleResolvers: true })
export class RepeatSummary {
  @Always(() => MetricEnum, 'Which.') metric!: string;
  @Always(() => [Float], 'One for each evaluation, in order.', { nullable: 'items' }) values!: (number | null)[];
  @Always(() => Int, 'The repeats with a value.') count!: number;
  @Maybe(() => Float, 'Over those.') mean!: number | null;
  @Maybe(() => Float, 'Of that mean. Repeats share their data, so it says nothing of new data.') standardError!:
    number | null;
}

@ObjectType({ description: 'One evaluation, repeated over seeds and splits.', implements: Computed })
export class Repeats extends Computed {
  @Always(() => [Evaluation], 'By split, then by seed.') evaluations!: Evaluation[];
}

@ArgsType()
export class ShuffledLabelsArgs extends ComputeArgs {
  @Maybe(() => Int, 'How many refits. The least p-value is 1 / (count + 1).', { defaultValue: 20 }) count?:
    number | null;
  @Maybe(() => MetricEnum, 'What they are scored on.', { defaultValue: 'PP_AUC' }) metric?: Metric | null;
}

@ObjectType({
  description: 'What a method scores after learning shuffled labels (Acharya 2025).',
  implements: Computed,
})
export class ShuffledLabels extends Computed {
  @Always(() => MetricEnum, 'What they are scored on.') metric!: string;
  @Always(() => [Float], 'One for each refit.', { nullable: 'items' }) values!: (number | null)[];
  @Maybe(() => Float, 'The chance level.') mean!: number | null;
  @Maybe(() => Float, 'Of that mean.') standardError!: number | null;
  @Maybe(() => Float, 'The share of refits, the real one included, that do as well as the real one.') pValue!:
    number | null;
}
