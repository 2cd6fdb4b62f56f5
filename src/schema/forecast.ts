import { ArgsType, Float, ObjectType } from 'type-graphql';
import { Computed } from './computed.js';
import { enumOf } from './enumOf.js';
import { Always, Maybe } from './fields.js';
import { ModelSpec, ProtocolArgs } from './model.js';
import { connectionOf } from './paging.js';
import { TargetEnum } from './protocol.js';
import { DateTime } from './scalars.js';

export const RiskLevelEnum = enumOf('RiskLevel', 'A probability placed among the thresholds that validation gave.', {
  LOW: 'Below three quarters of both the usual risk (the base rate) and the warning threshold.',
  MODERATE: 'Between the two, or from a model for which validation found no useful threshold.',
  HIGH: 'At or over the warning threshold.',
});

@ObjectType({
  description:
    'Made at issuedAt from earlier data alone; gives the chance of its target in [from, to). Research software, not a medical device.',
  simpleResolvers: true,
})
export class Forecast {
  @Always(() => DateTime, 'Nothing learnt later went into it.') issuedAt!: number;
  @Always(() => DateTime, 'The start of its window.') from!: number;
  @Always(() => DateTime, 'The end of its window.') to!: number;
  @Always(() => TargetEnum, 'What it gives the chance of.') target!: string;
  @Always(() => Float, 'From 0 to 1.') probability!: number;
  @Always(() => RiskLevelEnum, "The probability among the model's thresholds.") level!: string;
  @Always(() => Boolean, 'Whether it is at or over the warning threshold.') warning!: boolean;
  @Maybe(() => Boolean, 'Null until known.') outcome!: boolean | null;
}

export const ForecastConnection = connectionOf('Forecast', () => Forecast);

@ObjectType({ description: 'How much one factor raised or lowered a forecast.', simpleResolvers: true })
export class Contribution {
  @Always(() => String, 'Such as time of day or recent seizures.') factor!: string;
  @Always(() => Float, 'Its part of the log odds.') logOdds!: number;
}

@ObjectType({
  description: 'The forecast in force at an instant. Research software, not a medical device.',
  implements: Computed,
})
export class Risk extends Computed {}

@ArgsType()
export class RiskArgs extends ProtocolArgs {
  @Maybe(() => DateTime, 'Default: the end of the data.') at?: number | null;
  @Maybe(() => ModelSpec, "Default: the best for this patient's kind of data.") spec?: ModelSpec | null;
}
