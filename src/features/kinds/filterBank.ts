import type { z } from 'zod';
import { SECOND } from '../../core/duration.js';
import { butterworth } from '../../signal/butterworth.js';
import { type Kernels, rowAddress } from '../../signal/Kernels.js';
import { type Band, bandMeasures, bandsAt, bergerBands } from '../eeg/bands.js';
import { preprocessing } from '../eeg/preprocessing.js';
import type { EegKind } from '../FeatureKind.js';

const parameters = preprocessing.extend({ bands: bergerBands });

interface Filter {
  readonly gain: number;
  /** Writes the mean square of two filtered lanes, before the gain. */
  meanSquare(out: number, lanes: number, count: number, spare: number): void;
}

function filterOf(kernels: Kernels, { low, high }: Band, rate: number): Filter {
  const { run } = kernels;
  const { sections, gain } = butterworth(low, high, rate);
  if (sections.length === 4) {
    const poles = kernels.table(sections.flatMap(([, , , a1, a2]) => [a1, a1, a2, a2]));
    return { gain, meanSquare: (out, lanes, count) => run.bandPassPower(out, lanes, count, poles) };
  }
  const tables = sections.map((section) => kernels.table(section));
  return {
    gain,
    meanSquare(out, lanes, count, spare) {
      tables.forEach((section, at) => run.sectionOfLanes(spare, at === 0 ? lanes : spare, count, section));
      run.meanSquareOfLanes(out, tables.length === 0 ? lanes : spare, count);
    },
  };
}

/** The Butterworth filter bank encoding of Shiao et al. (2017), in double precision, which the low bands need. */
export const filterBank: EegKind<z.infer<typeof parameters>> = {
  name: 'filter-bank',
  description:
    'The mean square of each channel, less its mean, after a fourth-order Butterworth filter for each band, run forward from rest.',
  version: 1,
  source: 'eeg',
  of: 'channel',
  parameters,
  defaultWindow: 20 * SECOND,

  measures: ({ params }, rate) => bandMeasures(bandsAt(params.bands, rate), 'mean square', 'uV^2'),

  compute(window, { params }, kernels) {
    const { rate, channelCount, length } = window;
    const signal = window.read();
    const filters = bandsAt(params.bands, rate).map((band) =>
      kernels.plan(`butterworth ${band.low} ${band.high} ${rate}`, () => filterOf(kernels, band, rate)),
    );
    const [lanes, spare] = [kernels.buffer('lanes', 16 * length), kernels.buffer('filtered', 16 * length)];
    const out = kernels.buffer('sums', 16);
    const pair = kernels.doubles(out, 2);
    const values = new Float64Array((channelCount + 1) * filters.length);
    for (let channel = 0; channel < channelCount; channel += 2) {
      kernels.run.centredLanes64(lanes, rowAddress(signal, channel), rowAddress(signal, channel + 1), length, 0);
      filters.forEach((filter, band) => {
        filter.meanSquare(out, lanes, length, spare);
        pair.forEach((power, lane) => (values[(channel + lane) * filters.length + band] = power * filter.gain ** 2));
      });
    }
    return values.subarray(0, channelCount * filters.length);
  },
};
