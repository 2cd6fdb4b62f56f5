import { ArgsType, Float, ID, InputType, ObjectType } from 'type-graphql';
import { ComputeArgs, Computed } from './computed.js';
import { Always, Maybe } from './fields.js';
import { connectionOf, PageArgs } from './paging.js';
import { DateTime, Duration, Json } from './scalars.js';

@InputType({ description: 'Which features to compute.' })
export class FeatureSpec {
  @Always(() => String, 'A name from featureKinds.') kind!: string;
  @Maybe(() => Duration, "Default: the kind's own.") window?: number | null;
  @Maybe(() => Duration, 'From one window to the next. Default: the window.') hop?: number | null;
  @Maybe(() => [String], 'Default: every usable channel.') channels?: string[] | null;
  @Maybe(() => Json, 'Checked against FeatureKind.parameters.') params?: unknown;
}

@ArgsType()
export class FeatureSetArgs extends ComputeArgs {
  @Always(() => FeatureSpec, 'Which features.') spec!: FeatureSpec;
  @Maybe(() => DateTime, 'Default: the start of the data.') from?: number | null;
  @Maybe(() => DateTime, 'Default: the end of the data.') to?: number | null;
}

@InputType({ description: 'Which columns. A column must match each list that is given.' })
export class FeatureColumnFilter {
  @Maybe(() => [String], 'Columns with these names.') names?: string[] | null;
  @Maybe(() => [String], 'Columns that describe any of these channels.') channels?: string[] | null;
  @Maybe(() => [String], 'Columns of these bands.') bands?: string[] | null;
  @Maybe(() => [String], 'Columns of these statistics.') statistics?: string[] | null;
  @Maybe(() => [String], 'Columns of these categories.') categories?: string[] | null;
}

@ArgsType()
export class FeatureRowArgs extends PageArgs {
  @Maybe(() => FeatureColumnFilter, 'Only these columns, as `columns` lists them for the same filter.')
  columns?: FeatureColumnFilter | null;
}

@ArgsType()
export class FeatureSetListArgs extends PageArgs {
  @Maybe(() => String, 'Only sets of this kind.') kind?: string | null;
}

@ObjectType({ description: "One kind of feature over a range of a patient's data.", implements: Computed })
export class FeatureSet extends Computed {}

@ObjectType({ description: 'What one position of a feature row holds.', simpleResolvers: true })
export class FeatureColumn {
  @Always(() => String, 'Unique in its set.') name!: string;
  @Always(() => [String], 'The channel, or pair of channels, that it describes.') channels!: string[];
  @Maybe(() => String, 'The band or frequency bin, such as alpha or 4-8 Hz.') band?: string;
  @Maybe(() => Float, 'In Hz, for one bin of a spectrum.') frequency?: number;
  @Maybe(() => String, 'What is measured.') statistic?: string;
  @Maybe(() => String, 'For a channel in uV; null for a pure number.') unit?: string;
  @Maybe(() => String, 'Its family, such as power, time correlation or statistical, after Acharya et al. (2025).')
  category?: string;
}

@ObjectType({ description: 'The features of one window, known at its end.', simpleResolvers: true })
export class FeatureRow {
  @Maybe(() => DateTime, 'Null without a clock.') start!: number | null;
  @Maybe(() => DateTime, 'Null without a clock.') end!: number | null;
  @Maybe(() => ID, 'Without a clock, the recording that it lies in.') recordingId!: string | null;
  @Maybe(() => Float, 'Without a clock, where it starts in that recording.') secondsIntoRecording!: number | null;
  @Always(() => [Float], 'In column order; null where missing.', { nullable: 'items' }) values!: (number | null)[];
}

export const FeatureSetConnection = connectionOf('FeatureSet', () => FeatureSet);
export const FeatureRowConnection = connectionOf('FeatureRow', () => FeatureRow);
