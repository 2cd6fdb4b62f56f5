import { formatInstant } from '../core/duration.js';
import { NotApplicable } from '../core/errors.js';
import { type Interval, subtract, union } from '../core/intervals.js';
import { Random } from '../core/Random.js';
import { countBelow } from '../core/sorted.js';
import type { TimedSeizure } from '../core/Timeline.js';
import type { Protocol } from './Protocol.js';
import type { Schedule } from './Schedule.js';
import { midwayBetween, runStarts, seizureFolds, seizureStretches } from './seizureStretches.js';

/**
 * One model's share of an evaluation. It is fitted on what was known at `cut` and tested on the forecasts issued in
 * `test`. Where the split is not causal the cut is the end of the data, and training leaves `test` out.
 */
export interface Fold {
  readonly cut: number;
  readonly test: readonly Interval[];
}

const MAX_FOLDS = 2000;

function seizuresToSplit(schedule: Schedule, times: Float64Array, needed: number): TimedSeizure[] {
  const seizures = schedule.counted.filter(({ onset }) => onset >= times[0]);
  if (seizures.length >= needed) return seizures;
  throw new NotApplicable(
    `This split by seizures needs at least ${needed} lead seizures, and the patient has ${seizures.length}.`,
  );
}

/** Where the first `share` of the forecast times, or of the counted seizures, ends. */
export function cutAtShare(schedule: Schedule, times: Float64Array, share: number): number {
  if (schedule.protocol.split !== 'BY_SEIZURES')
    return times[Math.min(times.length - 1, Math.floor(share * times.length + 1e-9))];
  const seizures = seizuresToSplit(schedule, times, 2);
  const before = Math.min(seizures.length - 1, Math.max(1, Math.round(share * seizures.length)));
  return midwayBetween(seizures[before - 1], seizures[before]);
}

/** The share of the training period that is fitted on; the rest of it validates. */
export function fittingShare({ trainShare, validationShare }: Protocol): number {
  return validationShare === null ? 0.75 : trainShare / (trainShare + validationShare);
}

function checkSomeAreScored(times: Float64Array): void {
  if (times.length > 0) return;
  throw new NotApplicable(
    'An evaluation needs forecast windows that were at least 90% observed, and there is none. Import recordings, counts with a seizure column, or a diary.',
  );
}

/** Where testing starts, or would under a split in time order. `times` are the schedule's scored times. */
export function testStart(schedule: Schedule, times: Float64Array): number {
  const { testFrom, trainSeizures, trainShare, validationShare } = schedule.protocol;
  checkSomeAreScored(times);
  if (testFrom !== null) return testFrom;
  if (trainSeizures === null) return cutAtShare(schedule, times, trainShare + (validationShare ?? 0));
  const seizures = seizuresToSplit(schedule, times, trainSeizures + 1);
  return midwayBetween(seizures[trainSeizures - 1], seizures[trainSeizures]);
}

function endOfData(schedule: Schedule, times: Float64Array): number {
  return Math.max(schedule.settledAt(times[times.length - 1]), schedule.timeline.observed.at(-1)?.end ?? -Infinity);
}

function leavingSeizuresOut(schedule: Schedule, times: Float64Array): Fold[] {
  checkSomeAreScored(times);
  const separate = Math.min(seizureStretches(schedule, times).length, schedule.seizuresForecastAt(times).length);
  if (separate < 3) {
    throw new NotApplicable(
      `Leaving one seizure out needs at least 3 lead seizures in separate forecast windows, and the patient has ${separate}.`,
    );
  }
  const cut = endOfData(schedule, times);
  return seizureFolds(schedule, times, schedule.protocol.folds ?? MAX_FOLDS).map((test) => ({ cut, test }));
}

/** Acharya 2025: some seizures of the test period train instead, each with the time around it. */
function withLaterSeizures(schedule: Schedule, tested: Float64Array, start: number, seed: number): Fold {
  const { laterSeizures } = schedule.protocol;
  const stretches = seizureStretches(schedule, tested);
  if (stretches.length <= laterSeizures) {
    throw new NotApplicable(
      `Training on ${laterSeizures} later seizures needs at least ${laterSeizures + 1} in the test period, in separate forecast windows.`,
    );
  }
  const drawn = new Random(seed).fork('later seizures').shuffle(stretches).slice(0, laterSeizures);
  return { cut: endOfData(schedule, tested), test: subtract([{ start, end: Infinity }], union(drawn)) };
}

/** The cuts of the models that forecast in turn. A refit that no forecast would use is left out. */
function cutsFrom(schedule: Schedule, tested: Float64Array, start: number): number[] {
  const { folds, refitEvery } = schedule.protocol;
  if (refitEvery === null) return runStarts(tested.length, folds ?? 1).map((at) => (at === 0 ? start : tested[at]));
  const cuts: number[] = [];
  for (let cut = start; cut <= tested[tested.length - 1] && cuts.length <= MAX_FOLDS;) {
    const end = schedule.clock.add(cut, refitEvery);
    if (countBelow(tested, end) > countBelow(tested, cut)) cuts.push(cut);
    cut = end;
  }
  return cuts;
}

export function foldsOf(schedule: Schedule, times: Float64Array, seed = 0): Fold[] {
  if (schedule.protocol.split === 'LEAVE_ONE_SEIZURE_OUT') return leavingSeizuresOut(schedule, times);
  const start = testStart(schedule, times);
  const tested = times.subarray(countBelow(times, start));
  if (tested.length === 0) {
    throw new NotApplicable(
      `Nothing is left to test from ${formatInstant(start)}: the last forecast time is ${formatInstant(times[times.length - 1])}.`,
    );
  }
  if (schedule.protocol.laterSeizures > 0) return [withLaterSeizures(schedule, tested, start, seed)];
  const cuts = cutsFrom(schedule, tested, start);
  if (cuts.length > MAX_FOLDS) {
    throw new NotApplicable(`The protocol asks for over ${MAX_FOLDS} fits. Use fewer folds or a longer refitEvery.`);
  }
  return cuts.map((cut, index) => ({ cut, test: [{ start: cut, end: cuts[index + 1] ?? Infinity }] }));
}
