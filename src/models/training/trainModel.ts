import { NotApplicable } from '../../core/errors.js';
import { contains, union } from '../../core/intervals.js';
import type { Params } from '../../core/parameters.js';
import { Random } from '../../core/Random.js';
import { mean, median } from '../../core/summaries.js';
import { type Examples, filterExamples, outcomesAt, positivesIn, trainingExamples } from '../../evaluation/examples.js';
import { rocAuc } from '../../evaluation/metrics/ranking.js';
import { bestThreshold, warningCurve } from '../../evaluation/metrics/warningCurve.js';
import type { Protocol } from '../../evaluation/Protocol.js';
import { Schedule } from '../../evaluation/Schedule.js';
import type { Insight } from '../Insight.js';
import type { FitServices, Fitted } from '../Method.js';
import { methodOf, type ModelSpec } from '../ModelSpec.js';
import type { PatientHistory } from '../PatientHistory.js';
import { calibrate, fitCalibration } from './calibration.js';
import { checkApplicable } from './checkApplicable.js';
import type { TrainedModel } from './TrainedModel.js';
import { validationParts } from './validationParts.js';

/** What is told of a model, as opposed to what it forecasts with. */
export interface TrainingReport {
  readonly tuned: Params;
  readonly notes: readonly string[];
  readonly trainedFrom: number;
  readonly exampleCount: number;
  readonly seizureCount: number;
  readonly validationRocAuc: number | null;
}

export interface Training {
  readonly model: TrainedModel;
  readonly report: TrainingReport;
  readonly insights: readonly Insight[];
}

const NO_EXAMPLES: Examples = { times: new Float64Array(), labels: new Uint8Array() };

/** The scored times whose outcome is known at the cut that the schedule's time line ends at. */
export function settledTimes(schedule: Schedule, cut: number): Float64Array {
  return schedule.scoredTimes().filter((time) => schedule.settledAt(time) <= cut);
}

/** Fits, calibrates and sets thresholds. Its cut is where the history ends, so nothing later can enter. */
export async function trainModel(
  spec: ModelSpec,
  protocol: Protocol,
  history: PatientHistory,
  services: FitServices,
): Promise<Training> {
  const method = methodOf(spec);
  const schedule = new Schedule(history.timeline, protocol);
  const times = settledTimes(schedule, history.until);
  const outcomes = outcomesAt(schedule, times);
  const examples = trainingExamples(schedule, times);
  const windows = union(Array.from(times, (time) => schedule.windowOf(time)));
  const seizures = schedule.counted.filter(({ onset }) => contains(windows, onset));
  checkApplicable(method, protocol, history, examples, seizures.length);

  const input = { params: spec.params, protocol, history };
  const fit = (train: Examples, validation: Examples, tuned: Params | null): Promise<Fitted<unknown>> =>
    method.fit({ ...input, train, validation, tuned, random: new Random(spec.seed), services });

  const heldScores = times.map(() => NaN);
  let fitted: Fitted<unknown> | undefined;
  for (const { start, end } of validationParts(schedule, times, seizures, method.refits)) {
    const validation = filterExamples(outcomes, (time) => time >= start && time < end);
    // A window that reaches into the held-out stretch shares its seizures, so it is left out.
    const train = filterExamples(examples, (time) => schedule.windowOf(time).end <= start || time >= end);
    if (validation.times.length === 0 || train.times.length === 0) continue;
    if (positivesIn(train) === 0 && method.minimumSeizures !== 0) continue;
    fitted = await fit(train, validation, null);
    heldScores.set(
      await method.predict(fitted.state, { ...input, times: validation.times }),
      times.indexOf(validation.times[0]),
    );
  }
  const held = filterExamples(outcomes, (_, index) => !Number.isNaN(heldScores[index]));
  if (!fitted || held.times.length === 0) {
    throw new NotApplicable(
      `${method.name} needs usable data and a seizure on both sides of a cut in its training period, to validate on.`,
    );
  }
  const { tuned = null } = fitted;
  if (method.refits) fitted = await fit(examples, NO_EXAMPLES, tuned);

  const scores = heldScores.filter((score) => !Number.isNaN(score));
  const calibration = method.output === 'score' ? fitCalibration(scores, held.labels) : null;
  const probabilities = calibrate(scores, calibration);
  const [from, to] = (['start', 'end'] as const).map((edge) => held.times.map((time) => schedule.windowOf(time)[edge]));
  const threshold =
    protocol.threshold ?? bestThreshold(warningCurve({ issuedAt: held.times, from, to }, probabilities, schedule));
  // A model that validation gives no threshold cannot call any time LOW either.
  const moderateFrom =
    threshold === null ? 0 : median(probabilities.filter((probability) => probability < threshold)) || 0;

  return {
    model: {
      spec,
      protocol,
      methodVersion: method.version,
      trainedUntil: history.until,
      state: fitted.state,
      calibration,
      threshold,
      moderateFrom,
      baseRate: mean(outcomes.labels),
    },
    report: {
      tuned: { ...tuned, ...fitted.tuned },
      notes: fitted.notes ?? [],
      trainedFrom: times[0],
      exampleCount: examples.times.length,
      seizureCount: seizures.length,
      validationRocAuc: rocAuc(scores, held.labels),
    },
    insights: fitted.insights ?? [],
  };
}
