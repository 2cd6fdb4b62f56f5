import type { Examples } from '../evaluation/examples.js';
import type { MethodInput } from './Method.js';

/** One fit, and the forecasts that would be made with it. A few features may be read, to time them. */
export interface WorkloadInput<P> extends MethodInput<P> {
  /** The history reaches to the last forecast; the fit would see it only up to here. */
  readonly cut: number;
  readonly train: Examples;
  readonly validation: Examples;
  /** Every time that the fitted model would forecast at, in order, those of validation included. */
  readonly times: Float64Array;
}

/** One part of a computation. Times are milliseconds on one core. */
export interface Work {
  readonly description: string;
  /** Of the windows, examples or forecasts that the description names. */
  readonly count: number;
  /** Null where it is not known. */
  readonly time: number | null;
  /** If training never stops early. Default: `time`. */
  readonly longestTime?: number;
}
