import type { Random } from '../../../core/Random.js';

/** For each feature, a row of `taps` z-scores for each example, the present first. None is missing. */
export interface Courses {
  readonly taps: number;
  readonly courses: readonly Float32Array[];
}

export interface Regression extends Courses {
  /** For each feature and example, the value a horizon later, and the value one tap later. */
  readonly targets: readonly Float32Array[];
  readonly next: readonly Float32Array[];
}

/** A form of h in equation 2 of Acharya (2025): one model a feature, each reading that feature's own past. */
export interface Form<Model = unknown> {
  /** How many features it can afford to model. */
  readonly featureLimit: number;
  fit(regression: Regression, random: Random): Promise<Model>;
  /** For each feature, a value for each example. */
  forecast(model: Model, courses: Courses): Promise<ArrayLike<number>[]>;
}
