import { ArgsType, Float, InputType, ObjectType } from 'type-graphql';
import { ComputeArgs, Computed } from './computed.js';
import { Always, Maybe } from './fields.js';
import { connectionOf } from './paging.js';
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

@ObjectType({ description: "One kind of feature over a range of a patient's data.", implements: Computed })
export class FeatureSet extends Computed {}

@ObjectType({ description: 'What one position of a feature row holds.', simpleResolvers: true })
export class FeatureColumn {
  @Always(() => String, 'Unique in its set.') name!: string;
  @Always(() => [String], 'The channel, or pair of channels, that it describes.') channels!: string[];
}

@ObjectType({ description: 'The features of one window, known at its end.', simpleResolvers: true })
export class FeatureRow {
  @Maybe(() => DateTime, 'Null without a clock.') start!: number | null;
  @Maybe(() => DateTime, 'Null without a clock.') end!: number | null;
  @Always(() => [Float], 'In column order; null where missing.', { nullable: 'items' }) values!: (number | null)[];
}

export const FeatureSetConnection = connectionOf('FeatureSet', () => FeatureSet);
export const FeatureRowConnection = connectionOf('FeatureRow', () => FeatureRow);
