// Every count method on the real implant cohort: the daily table with intervals and paired tests, and the targets of
// cohort-ensemble. The hourly table has 24 times the examples, so it takes one lagged model and no network.
import { prodrome, scratchFolder, sharedData } from '../support/product.js';
import { quantile, report, secondsOf } from '../support/report.js';

const OURS = 'cohort-ensemble';
const BASELINES = ['base-rate', 'poisson-chance', 'moving-average', 'hour-of-day', 'counts-logistic'];
const LAGGED = ['lagged-glm', 'lagged-poisson', 'lagged-logistic', 'lagged-svm'];
const NETWORKS = ['dlinear', 'gru-lstm', 'patchtst', 'seizureformer'];

const source = sharedData('rns-cohort');
const folder = scratchFolder();
await prodrome(folder, ['import', source, '--cohort', 'rns']);

function compare(protocol, methods, ...more) {
  return prodrome(folder, ['compare', '--cohort', 'rns', '--protocol', protocol, '--methods', methods.join(), ...more]);
}

async function summarise(protocol, methods) {
  const read = async (metric) => JSON.parse(await compare(protocol, methods, '--metric', metric, '--format', 'json'));
  const [{ columns, tests }, skill] = [await read('roc-auc'), await read('brier-skill')];
  const fixed = (value) => value?.toFixed(3) ?? '';
  console.log(
    `\n| ${protocol} | Patients | Median ROC AUC | Mean | Median Brier skill | ${OURS} wins-loses | p | Holm p |`,
  );
  console.log(`|${'---|'.repeat(8)}`);
  columns.forEach(({ label, patientCount, median, mean }, index) => {
    const test = tests.find(({ a, b }) => a === OURS && b === label);
    const paired = test
      ? [`${test.aWins}-${test.bWins}`, ...[test.pValue, test.adjustedPValue].map((p) => p?.toPrecision(2))]
      : ['', '', ''];
    console.log(
      `| ${[label, patientCount, ...[median, mean, skill.columns[index].median].map(fixed), ...paired].join(' | ')} |`,
    );
  });
  console.log();
  const [ours, ...others] = columns.map(({ median }) => median);
  report(`${OURS}, ${protocol}, lead over the next best median`, ours - quantile(others, 1), '', { atLeast: 0 });
  return { rocAuc: ours, brierSkill: skill.columns[0].median };
}

const all = [OURS, ...BASELINES, ...LAGGED, ...NETWORKS];
const alone = await secondsOf(() => compare('daily', [OURS]));
const rest = await secondsOf(async () =>
  console.log(await compare('daily', all, '--show', 'bootstrap', '--format', 'markdown')),
);
const daily = await summarise('daily', all);
report(`${OURS} alone, daily`, alone, 's', { atMost: 120 });
report(`Daily table of ${all.length} methods`, (alone + rest) / 60, 'min', { atMost: 30 });
report(`${OURS}, daily, median ROC AUC`, daily.rocAuc, '', { atLeast: 0.67 });
report(`${OURS}, daily, median Brier skill`, daily.brierSkill, '', { atLeast: 0.07 });

const hourly = await summarise('hourly', [OURS, ...BASELINES, 'lagged-logistic']);
report(`${OURS}, hourly, median ROC AUC`, hourly.rocAuc, '', { atLeast: 0.73 });
