import { Float, Int, ObjectType } from 'type-graphql';
import { Computed } from './computed.js';
import { Always, Maybe } from './fields.js';
import { connectionOf } from './paging.js';

@ObjectType({
  description: 'A metric that is undefined on the data is null, never 0. Shares run from 0 to 1.',
  simpleResolvers: true,
})
export class Metrics {
  @Always(() => Int, 'The forecasts scored.') forecastCount!: number;
  @Always(() => Int, 'Those whose target occurred.') positiveCount!: number;
  @Always(() => Int, 'The counted seizures in the windows of scored forecasts.') seizureCount!: number;
  @Always(() => Int, 'Those that started in the window of a warning forecast.') warnedSeizureCount!: number;
  @Maybe(() => Float, 'The area under the ROC curve, ties counting half.') rocAuc!: number | null;
  @Maybe(() => Float, 'Average precision.') prAuc!: number | null;
  @Maybe(() => Float, 'The mean squared error of the probabilities.') brier!: number | null;
  @Maybe(() => Float, "Against the training period's base rate.") brierSkill!: number | null;
  @Maybe(() => Float, 'The share of counted seizures that were warned.') sensitivity!: number | null;
  @Maybe(() => Float, 'The share of observed time at risk that was under warning.') timeInWarning!: number | null;
  @Maybe(() => Float, 'Unbroken warnings without a seizure, for each observed day.') falseAlarmsPerDay!: number | null;
  @Maybe(() => Float, 'sensitivity x (1 - timeInWarning).') performanceProduct!: number | null;
  @Maybe(() => Float, 'The area under sensitivity against time in warning, over all thresholds.') ppAuc!: number | null;
  @Maybe(() => Float, 'That of random warnings with the same time in warning (Snyder 2008).') chanceSensitivity!:
    number | null;
  @Maybe(() => Float, 'Against circular shifts of the forecasts.') pValue!: number | null;
}

@ObjectType({
  description: "A method's forecasts over one patient's test period, and their scores.",
  implements: Computed,
})
export class Evaluation extends Computed {}

export const EvaluationConnection = connectionOf('Evaluation', () => Evaluation);
