// The learners beside scikit-learn, in processor time to fit 20,000 rows of 500 features and score 5,000 more.
// --only=NAME runs one. PYTHON names an interpreter that has scikit-learn.
import { readFileSync } from 'node:fs';
import { Random } from '../../dist/core/Random.js';
import { rocAuc } from '../../dist/evaluation/metrics/ranking.js';
import { fitForest, forestProbabilities } from '../../dist/models/learners/forest.js';
import { fitLinearSvm } from '../../dist/models/learners/linearSvm.js';
import { fitLogistic, linearScores } from '../../dist/models/learners/logistic.js';
import { nearestNeighbours, neighbourMeans } from '../../dist/models/learners/nearestNeighbours.js';
import { fitRbfSvm, rbfScores } from '../../dist/models/learners/rbfSvm.js';
import { scratchFolder } from '../support/product.js';
import { python } from '../support/python.js';
import { report } from '../support/report.js';

const [TRAIN, TEST, COLUMNS] = [20_000, 5000, 500];
const random = new Random(0);
const LEARNERS = {
  logistic: (x, y, test) => linearScores(fitLogistic(x, y, { c: 1 }), test),
  'linear-svm': (x, y, test) => linearScores(fitLinearSvm(x, y, { c: 0.01, random }), test),
  neighbours: (x, y, test) => neighbourMeans(nearestNeighbours(x, test, 15), 15, y),
  forest: (x, y, test) => forestProbabilities(fitForest(x, y, { trees: 100, random }), test),
  'rbf-svm': (x, y, test) => rbfScores(fitRbfSvm(x, y, { c: 1 }), test),
};

const folder = scratchFolder();
const sklearn = (task) => python('sklearn', ['bench/long/learners.py', folder, task, TRAIN, TEST, COLUMNS]);

if (!sklearn('make')) process.exit();
const values = new Float32Array(new Uint8Array(readFileSync(`${folder}/inputs`)).buffer);
const labels = readFileSync(`${folder}/labels`);
const rows = (from, to) => ({
  rowCount: to - from,
  columnCount: COLUMNS,
  values: values.subarray(from * COLUMNS, to * COLUMNS),
});
const only = process.argv.find((word) => word.startsWith('--only='))?.slice(7);

for (const [name, learn] of Object.entries(LEARNERS).filter(([name]) => name === (only ?? name))) {
  const before = process.cpuUsage();
  const scores = learn(rows(0, TRAIN), labels.subarray(0, TRAIN), rows(TRAIN, TRAIN + TEST));
  const { user, system } = process.cpuUsage(before);
  const [seconds, auc, theirs] = [(user + system) / 1e6, rocAuc(scores, labels.subarray(TRAIN)), sklearn(name)];
  report(`${name}`, seconds, 's');
  report(`${name}, scikit-learn`, theirs.seconds, 's');
  report(`${name}, time over scikit-learn's`, seconds / theirs.seconds, '', { atMost: 2 });
  report(`${name}, ROC AUC of ${auc.toFixed(3)} less scikit-learn's`, auc - theirs.auc, '', {
    atLeast: -0.02,
    atMost: 0.02,
  });
}
