// shiao-svm under `minutes`, from a stored recording to metrics: 72 simulated hours of 16 channels at 400 Hz (1.6 GB on disk).
import { execFileSync } from 'node:child_process';
import { MINUTE } from '../../dist/core/duration.js';
import { prodrome, scratchFolder } from '../support/product.js';
import { report, secondsOf } from '../support/report.js';
import { openSimulation, spacedOnsets } from '../support/simulatedPatients.js';

const QUERY = `{ patient(code: "sim") {
  evaluation(spec: { method: "shiao-svm" }, protocol: { preset: "minutes" }) { reason metrics { rocAuc } }
} }`;

/** The resident memory of the command and its workers together, in GB. */
function memoryOfChildren() {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' });
  const rows = table
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent) =>
    rows.reduce((sum, [pid, ppid, kilobytes]) => sum + (ppid === parent ? kilobytes + below(pid) : 0), 0);
  return (1024 * below(process.pid)) / 1e9;
}

const folder = scratchFolder();
const simulation = await openSimulation(folder);
const change = { kind: 'all', lead: 35 * MINUTE, strength: 0.5 };
await simulation.add({
  code: 'sim',
  seed: 1,
  hours: 72,
  onsets: spacedOnsets(1, 72, 4.5, 7.5),
  dropoutsPerDay: 2,
  change,
});
await simulation.close();

let [peak, output] = [0, ''];
const watch = setInterval(() => (peak = Math.max(peak, memoryOfChildren())), 500);
const seconds = await secondsOf(async () => (output = await prodrome(folder, ['query', QUERY])));
clearInterval(watch);
const { reason, metrics } = JSON.parse(output).data.patient.evaluation;
if (reason) console.log(reason);
report('shiao-svm, 72 hours of 16 channels, recording to metrics', seconds, 's', { atMost: 180 });
report('  Peak memory', peak, 'GB', { atMost: 2 });
report('  Test ROC AUC on the simulated patient', metrics?.rocAuc ?? null, '', { atLeast: 0.85 });
