import { ArgsType, Float, Int, ObjectType } from 'type-graphql';
import { Computed } from './computed.js';
import { enumOf } from './enumOf.js';
import { Evaluation, Metrics } from './evaluation.js';
import { Always, Maybe } from './fields.js';
import { ModelSpec, ProtocolArgs } from './model.js';
import { connectionOf } from './paging.js';
import { Patient, PatientFilter } from './patient.js';

export const MetricEnum = enumOf('Metric', 'A field of Metrics to compare on.', {
  ROC_AUC: 'Higher is better.',
  PR_AUC: 'Higher is better.',
  BRIER: 'Lower is better.',
  BRIER_SKILL: 'Higher is better.',
  SENSITIVITY: 'Higher is better.',
  TIME_IN_WARNING: 'Lower is better.',
  FALSE_ALARMS_PER_DAY: 'Lower is better.',
  PERFORMANCE_PRODUCT: 'Higher is better.',
  PP_AUC: 'Higher is better.',
});

export const TableFormatEnum = enumOf('TableFormat', 'How a table is written.', {
  CSV: 'With every digit.',
  MARKDOWN: 'A pipe table, to three decimals.',
  LATEX: 'A tabular environment, to three decimals.',
});

@ArgsType()
export class ComparisonArgs extends ProtocolArgs {
  @Always(() => [ModelSpec], 'One for each column.') specs!: ModelSpec[];
  @Maybe(() => MetricEnum, 'What the cells show.', { defaultValue: 'ROC_AUC' }) metric?: keyof typeof MetricEnum | null;
  @Maybe(() => PatientFilter, "Which of the cohort's patients to compare on.") filter?: PatientFilter | null;
}

@ObjectType({ description: "One method's summary over patients.", simpleResolvers: true })
export class ComparisonColumn {
  @Always(() => String, 'The method, and what sets its spec apart from the defaults.') label!: string;
  @Maybe(() => Float, 'Over the patients with a value.') median!: number | null;
  @Maybe(() => Float, 'Over the patients with a value.') mean!: number | null;
  @Always(() => Int, 'The patients with a value.') patientCount!: number;
}

@ObjectType({ description: 'One method on one patient.', simpleResolvers: true })
export class ComparisonCell {
  @Maybe(() => Float, "Taken on the forecast times that the row's methods share.") value!: number | null;
  @Maybe(() => Metrics, 'Every metric, on those same times.') metrics!: Metrics | null;
  @Always(() => Evaluation, 'On all its own forecast times; its reason tells why a value is missing.')
  evaluation!: Evaluation;
}

@ObjectType({ description: 'One patient under every method.', simpleResolvers: true })
export class ComparisonRow {
  @Always(() => Patient, 'The patient.') patient!: Patient;
  @Always(() => [ComparisonCell], 'In column order.') cells!: ComparisonCell[];
}

export const ComparisonRowConnection = connectionOf('ComparisonRow', () => ComparisonRow);

@ObjectType({ description: "Two-sided Wilcoxon signed-rank test; adjustedPValue is Holm's.", simpleResolvers: true })
export class PairedTest {
  @Always(() => String, "One column's label.") a!: string;
  @Always(() => String, "The other's.") b!: string;
  @Always(() => Int, 'The patients with a value in both.') patientCount!: number;
  @Maybe(() => Float, 'Null where no patient differs.') pValue!: number | null;
  @Maybe(() => Float, "Adjusted for all the table's tests.") adjustedPValue!: number | null;
}

@ObjectType({ description: 'Patients by methods, under one protocol.', implements: Computed })
export class Comparison extends Computed {
  @Always(() => MetricEnum, 'What the cells show.') metric!: string;
  @Always(() => [ComparisonColumn], 'One for each spec, in order; labels are unique.') columns!: ComparisonColumn[];
  @Always(() => [PairedTest], 'Paired over patients, one for each pair of columns.') tests!: PairedTest[];
}
