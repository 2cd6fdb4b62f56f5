// The main job on the real implant cohort: import, the daily table cold and stored, and the baseline's accuracy.
import { prodrome, scratchFolder, serve, sharedData } from '../support/product.js';
import { quantile, report, secondsOf } from '../support/report.js';

const METHODS = ['base-rate', 'moving-average', 'counts-logistic'];
const TABLE = `query ($specs: [ModelSpec!]!, $preset: String) { cohort(name: "rns") {
  comparison(specs: $specs, protocol: { preset: $preset }, wait: "10m") {
    columns { median } tests { pValue } rows { nodes { patient { code } cells { value } } }
  }
} }`;

const source = sharedData('rns-cohort');
const folder = scratchFolder();
report('Import of 12 patients', await secondsOf(() => prodrome(folder, ['import', source, '--cohort', 'rns'])), 's', {
  atMost: 10,
});
const compare = ['compare', '--cohort', 'rns', '--methods', METHODS.join(','), '--protocol', 'daily'];
report('Daily table of three methods, cold', await secondsOf(() => prodrome(folder, compare)), 's', { atMost: 20 });

const server = await serve(folder);
const table = async (methods, preset) =>
  (await server.query(TABLE, { specs: methods.map((method) => ({ method })), preset })).cohort.comparison;
const times = [];
for (let round = 0; round < 40; round++) times.push(1000 * (await secondsOf(() => table(METHODS, 'daily'))));
report('The same, stored, over HTTP, p95', quantile(times, 0.94), 'ms', { atMost: 100 });
for (const [preset, target] of Object.entries({ daily: { atLeast: 0.6, atMost: 0.75 }, hourly: { atLeast: 0.66 } })) {
  report(
    `counts-logistic, ${preset}, median ROC AUC`,
    (await table(['counts-logistic'], preset)).columns[0].median,
    '',
    target,
  );
}
await server.stop();

let demo;
report('Demo, until it serves', await secondsOf(async () => (demo = await serve(scratchFolder(), {}, 'demo'))), 's', {
  atMost: 60,
});
await demo.stop();
