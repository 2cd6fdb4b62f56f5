import type { Matrix } from '../../../core/Matrix.js';
import { nearestNeighbours, neighbourMeans } from '../../learners/nearestNeighbours.js';
import type { Form, Regression } from './Form.js';

const K = 5;

/** Acharya (2025), Table 3, "KNN": the mean of what followed the five most like courses. */
export const knn: Form<Pick<Regression, 'courses' | 'targets'>> = {
  featureLimit: 32,
  fit: ({ courses, targets }) => Promise.resolve({ courses, targets }),

  forecast(known, { taps, courses }) {
    const rows = (values: Float32Array): Matrix => ({ rowCount: values.length / taps, columnCount: taps, values });
    return Promise.resolve(
      courses.map((course, feature) =>
        neighbourMeans(nearestNeighbours(rows(known.courses[feature]), rows(course), K), K, known.targets[feature]),
      ),
    );
  },
};
