import { Float, Int, ObjectType } from 'type-graphql';
import { Always } from './fields.js';

const THRESHOLD = 'Forecasts at or over it count as positive.';

@ObjectType({ description: 'A point of the ROC curve.', simpleResolvers: true })
export class RocPoint {
  @Always(() => Float, THRESHOLD) threshold!: number;
  @Always(() => Float, 'The share of the windows without the target that reach it.') falsePositiveRate!: number;
  @Always(() => Float, 'The share of the windows with the target that reach it.') truePositiveRate!: number;
}

@ObjectType({ description: 'A point of the precision-recall curve.', simpleResolvers: true })
export class PrecisionRecallPoint {
  @Always(() => Float, THRESHOLD) threshold!: number;
  @Always(() => Float, 'The share of the windows with the target that reach it.') recall!: number;
  @Always(() => Float, 'The share of the windows that reach it which had the target.') precision!: number;
}

@ObjectType({ description: 'What warning at one threshold would have given.', simpleResolvers: true })
export class WarningPoint {
  @Always(() => Float, 'Forecasts at or over it warn.') threshold!: number;
  @Always(() => Float, 'The share of counted seizures warned.') sensitivity!: number;
  @Always(() => Float, 'The share of observed time at risk under warning.') timeInWarning!: number;
}

@ObjectType({ description: 'Forecasts of like probability, and how often they came true.', simpleResolvers: true })
export class ReliabilityBin {
  @Always(() => Float, 'Of the forecasts in the bin.') meanProbability!: number;
  @Always(() => Float, 'The share whose target occurred.') observedRate!: number;
  @Always(() => Int, 'How many there are.') forecastCount!: number;
}

@ObjectType({
  description:
    'The points at which each curve turns, from the highest threshold down, without the origin. A curve that is undefined on the data is empty. Thresholds read off them have seen the test data.',
})
export class Curves {
  @Always(() => [RocPoint], 'At most 1,000 points.') roc!: RocPoint[];
  @Always(() => [PrecisionRecallPoint], 'At the same thresholds.') precisionRecall!: PrecisionRecallPoint[];
  @Always(() => [WarningPoint], 'Sensitivity against time in warning. The area under it is ppAuc.')
  warning!: WarningPoint[];
  @Always(
    () => [ReliabilityBin],
    'Tenths of the forecasts, lowest first; large ties and outlying probabilities are binned apart.',
  )
  reliability!: ReliabilityBin[];
}
