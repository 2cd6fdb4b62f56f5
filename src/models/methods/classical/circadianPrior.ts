import { DAY, MINUTE } from '../../../core/duration.js';
import { LocalClock } from '../../../core/LocalClock.js';
import { mean } from '../../../core/summaries.js';
import { knownAt, leadSeizures } from '../../../core/Timeline.js';
import type { PredictInput } from '../../Method.js';

export interface PriorParams {
  readonly concentration: number;
  readonly uniformSeizures: number;
}

const BIN = 5 * MINUTE;
const BINS = DAY / BIN;

/**
 * The log of the seizure rate at the forecast window's time of day, over the mean rate (Karoly 2017): a uniform density, plus a
 * von Mises kernel for each counted seizure that was known when the forecast was issued.
 */
export function circadianPrior({ params, protocol, history, times }: PredictInput<PriorParams>): Float64Array {
  const clock = new LocalClock(history.timeline.timeZone);
  const binOf = (instant: number): number => Math.floor((clock.hourOfDay(instant) * BINS) / 24);
  const kernel = Float64Array.from({ length: BINS }, (_, bin) =>
    Math.exp(params.concentration * (Math.cos((2 * Math.PI * bin) / BINS) - 1)),
  );
  const kernelMean = mean(kernel);
  const seizures = leadSeizures(history.timeline.seizures, protocol.leadGap).sort((a, b) => knownAt(a) - knownAt(b));
  const density = new Float64Array(BINS).fill(params.uniformSeizures);
  const covered = Math.ceil(Math.min(protocol.window, DAY) / BIN);
  let seen = 0;
  return times.map((time) => {
    for (; seen < seizures.length && knownAt(seizures[seen]) <= time; seen++) {
      const peak = binOf(seizures[seen].onset);
      kernel.forEach((value, bin) => (density[(peak + bin) % BINS] += value / kernelMean));
    }
    const first = binOf(time + protocol.leadTime);
    let sum = 0;
    for (let bin = first; bin < first + covered; bin++) sum += density[bin % BINS];
    return Math.log(sum / covered / (params.uniformSeizures + seen));
  });
}
