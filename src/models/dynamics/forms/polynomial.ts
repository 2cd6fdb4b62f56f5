import { RidgeRegression } from '../../learners/RidgeRegression.js';
import type { Form } from './Form.js';

function termCount(taps: number, degree: 1 | 2): number {
  return 1 + taps + (degree === 2 ? (taps * (taps + 1)) / 2 : 0);
}

function termWriter(
  course: Float32Array,
  taps: number,
  degree: 1 | 2,
): (row: number, terms: Float32Array, at: number) => void {
  return (row, terms, at) => {
    const [first, end] = [row * taps, (row + 1) * taps];
    terms[at++] = 1;
    for (let tap = first; tap < end; tap++) terms[at++] = course[tap];
    if (degree === 1) return;
    for (let tap = first; tap < end; tap++)
      for (let other = tap; other < end; other++) terms[at++] = course[tap] * course[other];
  };
}

/** The lower-order terms stand for what Table 3's products gain from features that are not centred. */
function polynomial(degree: 1 | 2, penalty: number, featureLimit: number): Form<Float64Array[]> {
  return {
    featureLimit,

    fit({ taps, courses, targets }) {
      const ridge = new RidgeRegression(targets[0].length, termCount(taps, degree));
      return Promise.resolve(
        courses.map((course, feature) => ridge.fit(targets[feature], penalty, termWriter(course, taps, degree))),
      );
    },

    forecast(weights, { taps, courses }) {
      const terms = new Float32Array(termCount(taps, degree));
      return Promise.resolve(
        courses.map((course, feature) => {
          const [write, own, forecasts] = [
            termWriter(course, taps, degree),
            weights[feature],
            new Float64Array(course.length / taps),
          ];
          for (let row = 0; row < forecasts.length; row++) {
            write(row, terms, 0);
            for (let term = 0; term < terms.length; term++) forecasts[row] += own[term] * terms[term];
          }
          return forecasts;
        }),
      );
    },
  };
}

/** Acharya (2025), Table 3, "Linear". */
export const linear = polynomial(1, 1e-3, 512);

/** Acharya (2025), Table 3, "Quadratic". */
export const quadratic = polynomial(2, 0.03, 64);
