import { parseDuration } from '../../../core/duration.js';
import type { PatientHistory } from '../../PatientHistory.js';
import { type CyclePlane, trailingMeans } from './cyclePhases.js';
import type { WindowParams } from './eegParameters.js';
import { columnsOf, inBatches, readVectors, type VectorSpace } from './VectorSpace.js';

export interface SlowingParams extends WindowParams {
  readonly shortSmoothing: string;
  readonly longSmoothing: string;
}

export const STATISTICS = ['variance', 'autocorrelation-width'];

/** The z-scored log variance and autocorrelation width of each channel, on a grid that leads up to some forecast times. */
export class SlowingSignals {
  private constructor(
    private readonly space: VectorSpace,
    private readonly params: SlowingParams,
    private readonly values: Float32Array,
    private readonly ends: Int32Array,
  ) {}

  static async read(
    space: VectorSpace,
    params: SlowingParams,
    history: PatientHistory,
    times: Float64Array,
  ): Promise<SlowingSignals> {
    const hop = parseDuration(params.hop);
    const reach = Math.max(2 * parseDuration(params.longSmoothing), 3 * parseDuration(params.shortSmoothing));
    const from = Math.min(times[0], Math.max(times[0] - reach - 3 * hop, history.eeg?.coverage[0]?.start ?? times[0]));
    const first = Math.floor(from / hop);
    const ends = Int32Array.from(times, (time) => Math.floor(time / hop) - first);
    const grid = Float64Array.from({ length: ends[ends.length - 1] + 1 }, (_, at) => (first + at) * hop);
    const width = space.scaler.means.length;
    const values = new Float32Array(grid.length * width);
    for (const batch of inBatches(grid, width))
      values.set((await readVectors(space, history, batch)).values, (Math.round(batch[0] / hop) - first) * width);
    return new SlowingSignals(space, params, values, ends);
  }

  /** The short cycle of each statistic, then if asked the long ones: of one channel or, for null, of the mean over all. */
  planes(channel: string | null, withLong: boolean): CyclePlane[] {
    const { hop, shortSmoothing, longSmoothing } = this.params;
    const [short, long] = [shortSmoothing, longSmoothing].map((span) =>
      Math.ceil(parseDuration(span) / parseDuration(hop)),
    );
    const less = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, at) => value - b[at]);
    const means = STATISTICS.map((statistic) => trailingMeans(this.series(statistic, channel), this.ends));
    return [
      ...means.map((over) => ({ level: less(over(short), over(long)), rise: less(over(short), over(3 * short)) })),
      ...(withLong ? means : []).map((over) => ({ level: over(long), rise: less(over(long), over(2 * long)) })),
    ];
  }

  private series(statistic: string, channel: string | null): Float64Array {
    const columns = columnsOf(this.space);
    const own = Array.from(columns.keys()).filter(
      (at) => columns[at].statistic === statistic && (channel === null || columns[at].channels[0] === channel),
    );
    return Float64Array.from({ length: this.values.length / columns.length }, (_, row) =>
      own.reduce((sum, column) => sum + this.values[row * columns.length + column] / own.length, 0),
    );
  }
}
