import { DAY, HOUR, MINUTE } from '../../../../core/duration.js';
import { countAtOrBelow } from '../../../../core/sorted.js';
import type { Examples } from '../../../../evaluation/examples.js';
import { requireBothClasses } from '../sampling.js';
import { withInputs } from './VectorNetwork.js';

/** The minutes of EEG that one of the three LSTMs reads (Payne 2023, "LSTM"). */
export interface Scale {
  readonly name: 'short' | 'medium' | 'long';
  readonly units: number;
  readonly samples: number;
  /** How far back the oldest may lie. */
  readonly reach: number;
  /** In words. */
  readonly needs: string;
  /** Indexes into the ascending ends of the usable minutes, oldest first; null where there are too few. */
  pick(ends: Float64Array, time: number): number[] | null;
}

function latest(samples: number, reach: number): Pick<Scale, 'samples' | 'reach' | 'pick'> {
  const pick: Scale['pick'] = (ends, time) => {
    const first = countAtOrBelow(ends, time) - samples;
    return first >= 0 && ends[first] > time - reach
      ? Array.from({ length: samples }, (_, index) => first + index)
      : null;
  };
  return { samples, reach, pick };
}

/** A missing minute is replaced by the nearest earlier one of its period. */
function oneEach(period: number, samples: number): Pick<Scale, 'samples' | 'reach' | 'pick'> {
  const pick: Scale['pick'] = (ends, time) => {
    const picked: number[] = [];
    for (let wanted = time - (samples - 1) * period; picked.length < samples; wanted += period) {
      const index = countAtOrBelow(ends, wanted) - 1;
      if (index < 0 || ends[index] <= wanted - period) return null;
      picked.push(index);
    }
    return picked;
  };
  return { samples, reach: samples * period, pick };
}

export const SCALES: readonly Scale[] = [
  { name: 'short', units: 128, needs: '60 minutes of EEG in the last 90', ...latest(60, 90 * MINUTE) },
  { name: 'medium', units: 16, needs: 'a minute of EEG in each of the last 24 hours', ...oneEach(HOUR, 24) },
  { name: 'long', units: 32, needs: 'a minute of EEG in each of the last 30 days', ...oneEach(DAY, 30) },
];

export const LAST_MINUTE = latest(1, MINUTE);

/** The examples that have the minutes a scale reads. Throws NotApplicable unless both classes are among them. */
export function withSamples(scale: Scale, ends: Float64Array, examples: Examples): Examples {
  const complete = withInputs({ inputAt: (time) => scale.pick(ends, time) }, examples);
  return requireBothClasses(`payne-lstm-${scale.name}`, scale.needs, complete);
}
