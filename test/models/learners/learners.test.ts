import { describe, expect, it } from 'vitest';
import { takeRows } from '../../../src/core/Matrix.js';
import { Random } from '../../../src/core/Random.js';
import { rocAuc } from '../../../src/evaluation/metrics/ranking.js';
import { balancedWeights } from '../../../src/models/learners/balancedWeights.js';
import { Distances } from '../../../src/models/learners/Distances.js';
import { fitForest, forestProbabilities, forestVotes } from '../../../src/models/learners/forest.js';
import { fitLinearSvm } from '../../../src/models/learners/linearSvm.js';
import { fitLogistic, linearScores } from '../../../src/models/learners/logistic.js';
import { nearestNeighbours, neighbourMeans } from '../../../src/models/learners/nearestNeighbours.js';
import { fitRbfSvm, rbfScores } from '../../../src/models/learners/rbfSvm.js';
import reference from './fixtures/scikit-learn.json';

const { trainRows, expected } = reference;
const allLabels = Array.from(reference.labels, Number);
const [labels, testLabels] = [allLabels.slice(0, trainRows), allLabels.slice(trainRows)];

function matrix(rows) {
  return { rowCount: rows.length, columnCount: rows[0].length, values: Float64Array.from(rows.flat()) };
}

function data(columns) {
  const rows = reference.rows.map((row) => Array.from(row.slice(0, columns), (c) => (c.charCodeAt(0) - 80) / 10));
  return [matrix(rows.slice(0, trainRows)), matrix(rows.slice(trainRows))];
}

const [[narrow, narrowTest], [wide, wideTest]] = [data(9), data(51)];
const farthest = (ours, theirs) => Math.max(...theirs.map((value, index) => Math.abs(value - ours[index])));

function expectLike(scores, theirs, tolerance) {
  expect(farthest(scores, theirs.scores)).toBeLessThan(tolerance);
  expect(Math.abs(rocAuc(scores, testLabels) - theirs.auc)).toBeLessThan(0.02);
}

describe("the learners give scikit-learn's scores", () => {
  it('logistic regression by Newton steps', () => {
    expectLike(linearScores(fitLogistic(narrow, labels, { c: 0.5 }), narrowTest), expected.narrowLogistic, 1e-4);
  });

  it('weighted logistic regression by L-BFGS', () => {
    const model = fitLogistic(wide, labels, { c: 0.5, sampleWeights: balancedWeights(labels) });
    expectLike(linearScores(model, wideTest), expected.wideLogistic, 0.005);
  });

  it('the linear SVM', () => {
    const model = fitLinearSvm(wide, labels, { c: 0.05, random: new Random(0) });
    expectLike(linearScores(model, wideTest), expected.linearSvm, 0.08);
  });

  it('the weighted RBF SVM', () => {
    const model = fitRbfSvm(wide, labels, { c: 2, sampleWeights: balancedWeights(labels) });
    expectLike(rbfScores(model, wideTest), expected.rbfSvm, 0.005);
  });

  it('nearest neighbours', () => {
    expectLike(neighbourMeans(nearestNeighbours(wide, wideTest, 7), 7, labels), expected.neighbours, 1e-4);
  });

  it('the forest, with its importance', () => {
    const forest = fitForest(narrow, labels, { trees: 2000, random: new Random(0) });
    expectLike(forestProbabilities(forest, narrowTest), expected.forest, 0.08);
    expect(farthest(forest.importance, expected.forest.importance)).toBeLessThan(0.015);
  });

  it('extra trees', () => {
    const forest = fitForest(narrow, labels, { trees: 500, extraTrees: true, minLeaf: 3, random: new Random(0) });
    expectLike(forestProbabilities(forest, narrowTest), expected.extraTrees, 0.15);
  });
});

describe('the forest', () => {
  const options = { trees: 5, extraTrees: true };

  it('treats a missing value as the lowest', () => {
    const inputs = matrix([[NaN], [0], [1], [1]]);
    const forest = fitForest(inputs, [0, 0, 1, 1], { ...options, random: new Random(0) });
    expect([...forestProbabilities(forest, inputs)]).toEqual([0, 0, 1, 1]);
  });

  it('gives the weighted share, and votes by it, where no column tells the rows apart', () => {
    const inputs = matrix([[1], [1]]);
    const forest = fitForest(inputs, [0, 1], { ...options, sampleWeights: [1, 3], random: new Random(0) });
    expect([forestProbabilities(forest, inputs)[0], forestVotes(forest, inputs)[0]]).toEqual([0.75, 1]);
  });
});

describe('distances', () => {
  it('are right over several runs of rows, far from the origin, with an outlier and an odd width', () => {
    const random = new Random(1);
    const rows = Array.from({ length: 300 }, () => Array.from({ length: 1001 }, () => 1000 + random.normal()));
    rows[7][3] = 1500;
    const errors = [];
    new Distances(matrix(rows)).scan(matrix(rows.slice(0, 9)), (query, first, distances) =>
      distances.forEach((distance, at) => {
        const exact = rows[query].reduce((sum, value, column) => sum + (value - rows[first + at][column]) ** 2, 0);
        errors.push(Math.abs(distance - exact) / (query === 7 || first + at === 7 ? 250_000 : 1000));
      }),
    );
    expect(errors).toHaveLength(9 * 300);
    expect(Math.max(...errors)).toBeLessThan(2e-4);
  });

  it('do not depend on the other queries', () => {
    const model = fitRbfSvm(wide, labels, { c: 1 });
    expect(rbfScores(model, takeRows(wideTest, [70]))[0]).toBe(rbfScores(model, wideTest)[70]);
  });
});

it('an RBF SVM that saw one class gives that class', () => {
  expect([...rbfScores(fitRbfSvm(matrix([[0], [1]]), [0, 0], { c: 1 }), matrix([[5]]))]).toEqual([-1]);
});
