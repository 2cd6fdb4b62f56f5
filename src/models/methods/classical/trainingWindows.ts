import { DAY, HOUR, MINUTE, parseDuration } from '../../../core/duration.js';
import { contains, subtract, union } from '../../../core/intervals.js';
import type { Random } from '../../../core/Random.js';
import { countBelow } from '../../../core/sorted.js';
import { endOf, leadSeizures } from '../../../core/Timeline.js';
import type { Examples } from '../../../evaluation/examples.js';
import type { FitInput } from '../../Method.js';
import type { SamplingParams } from './eegParameters.js';

const STRETCH = 5 * MINUTE;

/** The end of the last window that is over by `time`. */
export function windowEndBy(time: number, window: number, hop: number): number {
  return Math.floor((time - window) / hop) * hop + window;
}

/**
 * At most `limit` of the times, in random stretches. A stretch's rank depends on the seed alone, so the folds of one
 * model choose much the same EEG, and its features are computed once.
 */
export function sampleStretches(times: readonly number[], limit: number, random: Random): readonly number[] {
  if (times.length <= limit) return times;
  const ranks = new Map<number, number>();
  const ranked = times.map((time) => {
    const stretch = Math.floor(time / STRETCH);
    if (!ranks.has(stretch)) ranks.set(stretch, random.fork(stretch).uniform());
    return { time, rank: ranks.get(stretch) ?? 0 };
  });
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, limit)
    .map(({ time }) => time);
}

/**
 * The times of the training examples, by label, less those close to a seizure that are not preictal: the seizure may not
 * count, as in a cluster, but the EEG before it is not interictal. No label is read to decide that, or a refit on
 * shuffled labels would learn the true ones from what is left.
 */
export function clearExamples({ train, protocol, history }: FitInput<unknown>, lookBack: number): [number[], number[]] {
  const seizures = protocol.target === 'SEIZURE' ? history.timeline.seizures : [];
  const reach = protocol.leadTime + protocol.window;
  const { from, to } = protocol.preictal ?? { from: reach, to: protocol.leadTime };
  // A day is an hour longer or shorter when the clocks change.
  const slack = reach >= DAY ? HOUR : 0;
  const unclear = subtract(
    union(seizures.map((seizure) => ({ start: seizure.onset - reach + 1, end: endOf(seizure) + lookBack }))),
    union(
      leadSeizures(seizures, protocol.leadGap).map(({ onset }) => ({
        start: onset - from - slack,
        end: onset - to + slack + 1,
      })),
    ),
  );
  const kept = (label: number): number[] =>
    Array.from(train.times).filter((time, index) => train.labels[index] === label && !contains(unclear, time));
  return [kept(0), kept(1)];
}

/** Ascending, each time once. */
export function labelled(negatives: readonly number[], positives: readonly number[]): Examples {
  const isPositive = new Set(positives);
  const times = Float64Array.from(new Set([...negatives, ...positives])).sort();
  return { times, labels: Uint8Array.from(times, (time) => Number(isPositive.has(time))) };
}

/** The ends of the windows to learn from. An example stands for the step before it, up to an hour. */
export function trainingWindows(input: FitInput<SamplingParams>): Examples {
  const { params, protocol, history, random } = input;
  const [window, hop] = [params.window, params.hop].map(parseDuration);
  const each = Math.ceil(Math.min(protocol.step, HOUR) / hop);
  const limit = (params.maxWindows / each) * Math.max(1, hop / protocol.step);
  const onsets = history.timeline.seizures.map(({ onset }) => onset);

  // A preictal span is measured from the onset, which falls between two forecast times.
  const towardsOnset = (time: number): number => {
    if (!protocol.preictal) return time;
    const wait = onsets[countBelow(onsets, time + protocol.preictal.to)] - time;
    return wait < protocol.preictal.from ? time + ((wait - protocol.preictal.to) % protocol.step) : time;
  };
  const windowsOf = (time: number): number[] =>
    Array.from({ length: each }, (_, back) => windowEndBy(towardsOnset(time) - back * hop, window, hop));

  const [allNegatives, allPositives] = clearExamples(input, window);
  const positives = sampleStretches(allPositives, Math.ceil(limit / 2), random);
  const room = Math.min(params.interictalRatio * positives.length, limit - positives.length);
  const negatives = sampleStretches(allNegatives, Math.max(1, Math.floor(room)), random);
  return labelled(negatives.flatMap(windowsOf), positives.flatMap(windowsOf));
}
