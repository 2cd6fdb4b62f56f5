import type { Examples } from '../evaluation/examples.js';
import type { MethodInput } from './Method.js';

/** One fit, and the forecasts that would be made with it. Its history gives facts only: no features may be read. */
export interface WorkloadInput<P> extends MethodInput<P> {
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
  readonly time: number;
  /** If training never stops early. Default: `time`. */
  readonly longestTime?: number;
}
