import { MINUTE } from '../../core/duration.js';
import type { Protocol } from '../../evaluation/Protocol.js';
import type { Method } from '../Method.js';

/** Acharya's (2025) grids, in minutes. */
const LAGS = [5, 10, 15];
const HORIZONS = [1 / 6, 1 / 2, 1, 2, 5, 10, 15, 20, 30];
const MOST_TAPS = 15;

/** The paper's minutes. For a method that reads no EEG, whose features change only once a step, they are steps. */
export class TimeScale {
  readonly unit: number;
  readonly lags: readonly number[];
  readonly horizons: readonly number[];

  constructor({ needs }: Pick<Method, 'needs'>, { step }: Protocol) {
    this.unit = needs === 'eeg' ? MINUTE : step;
    this.lags = LAGS.map((lag) => lag * this.unit);
    this.horizons = HORIZONS.filter((horizon) => needs === 'eeg' || horizon >= 1).map((horizon) =>
      Math.round(horizon * this.unit),
    );
  }

  /** The distances back from the present at which a course of this length is read: one a unit, or fewer if it is long. */
  offsets(lag: number): number[] {
    const spacing = this.unit * Math.ceil(lag / this.unit / MOST_TAPS);
    return Array.from({ length: Math.ceil(lag / spacing) }, (_, tap) => tap * spacing);
  }
}
