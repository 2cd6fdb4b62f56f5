// The classical methods with their default parameters, under `minutes`, on simulated patients.
// Choose with --scenes=clear,null,cycles,null-runs,drift; --seed=N makes other patients.
// --steady takes the drift out of the null runs.
import { parseArgs } from 'node:util';
import { DAY, HOUR, MINUTE } from '../../dist/core/duration.js';
import { Random } from '../../dist/core/Random.js';
import { mean } from '../../dist/core/summaries.js';
import { drawSeizures } from '../../dist/simulation/seizureProcess.js';
import { SIMULATION_START as start } from '../../dist/simulation/simulateCounts.js';
import { report, secondsOf } from '../support/report.js';
import { openSimulation, spacedOnsets } from '../support/simulatedPatients.js';

const { values: chosen } = parseArgs({
  options: { scenes: { type: 'string' }, seed: { type: 'string' } },
  strict: false,
});
const seed = Number(chosen.seed ?? 1);
const CLASSIFIERS = [
  'shiao-svm',
  'knn-power',
  'logistic-power',
  'svm-correlation',
  'forest-correlation',
  'circadian-logistic',
];
const simulation = await openSimulation();

async function evaluate(code, spec) {
  const query = `query ($code: String!, $spec: ModelSpec!) { patient(code: $code) {
    evaluation(spec: $spec, protocol: { preset: "minutes" }) { reason metrics { rocAuc pValue ppAuc } models { params } }
  } }`;
  const { reason, metrics, models } = (await simulation.query(query, { code, spec })).patient.evaluation;
  if (reason) console.log(reason);
  return { rocAuc: null, pValue: null, ppAuc: null, ...metrics, params: models?.[0].params };
}

const threeDays = (code, more) => ({
  code,
  seed,
  hours: 72,
  channels: 4,
  sampleRate: 128,
  dropoutsPerDay: 4,
  onsets: spacedOnsets(seed, 72, 4.5, 7.5),
  ...more,
});

const SCENES = {
  async clear() {
    await simulation.add(threeDays('clear', { change: { kind: 'all', lead: 35 * MINUTE, strength: 0.5 } }));
    for (const method of CLASSIFIERS) {
      let result;
      const seconds = await secondsOf(async () => (result = await evaluate('clear', { method })));
      report(`${method}, clear change, test ROC AUC (${seconds.toFixed(0)} s)`, result.rocAuc, '', { atLeast: 0.85 });
    }
  },

  async null() {
    await simulation.add(threeDays('null', { change: null }));
    // Few test seizures make ROC AUC itself swing widely, so chance is judged by the circular-shift test.
    for (const method of [...CLASSIFIERS, 'critical-slowing', 'poisson-chance']) {
      const { rocAuc, pValue } = await evaluate('null', { method });
      report(`${method}, null patient, p of ROC AUC ${rocAuc?.toFixed(2)}`, pValue, '', { atLeast: 0.01 });
    }
  },

  async cycles() {
    const cycles = [
      { period: 17 * HOUR, strength: 1.5, peak: start },
      { period: 6 * DAY, strength: 1, peak: start },
    ];
    await simulation.add({
      code: 'cycles',
      seed,
      hours: 30 * 24,
      channels: 2,
      sampleRate: 64,
      change: null,
      clustering: 0,
      cycles,
    });
    const { rocAuc, pValue } = await evaluate('cycles', { method: 'critical-slowing' });
    report('critical-slowing, 30 days of cycles, test ROC AUC', rocAuc, '', { atLeast: 0.5 });
    report('  p against chance', pValue, '', { atMost: 0.05 });
  },

  // The EEG drifts and the seizures cluster, each by itself, which is what fools a test that takes windows as independent.
  async 'null-runs'() {
    const results = [];
    for (let run = 1000 * seed; results.length < 100; run++) {
      const random = new Random(run);
      const onsets = drawSeizures(
        { start, end: start + 4 * DAY, seizuresPerDay: 4, cycles: [], clustering: 0.3 },
        random,
      );
      const cycles = [7, 19].map((hours) => ({
        period: (1 + random.uniform()) * hours * HOUR,
        strength: 1,
        peak: random.uniform() * DAY,
      }));
      await simulation.add({
        code: `null-${run}`,
        seed: run,
        hours: 96,
        channels: 1,
        sampleRate: 16,
        frequency: 6,
        change: null,
        onsets,
        cycles: chosen.steady ? [] : cycles,
      });
      const result = await evaluate(`null-${run}`, { method: 'logistic-power', params: { window: '20s', hop: '1m' } });
      if (result.pValue !== null) results.push(result);
    }
    report(
      'logistic-power, 100 null patients, runs with p < 0.05',
      results.filter(({ pValue }) => pValue < 0.05).length,
      '',
      { atMost: 10 },
    );
    report('  Mean test ROC AUC', mean(results.map(({ rocAuc }) => rocAuc)), '', { atLeast: 0.45, atMost: 0.55 });
  },

  async drift() {
    const change = { kind: 'power', shape: 'ramp', lead: 2 * HOUR, strength: 0.015 };
    await simulation.add(
      threeDays('drift', {
        hours: 144,
        channels: 2,
        onsets: spacedOnsets(seed, 144, 4.5, 7.5),
        sampleRate: 64,
        change,
      }),
    );
    for (const featureDynamics of [null, 'LINEAR', 'QUADRATIC', 'KNN', 'MLP', 'KOOPMAN', 'AUTO']) {
      for (const riskDynamics of [false, true]) {
        const { ppAuc, params } = await evaluate('drift', { method: 'logistic-power', featureDynamics, riskDynamics });
        const feature = featureDynamics
          ? `+F(${featureDynamics}: ${params?.featureDynamics}, ${params?.lag}, ${params?.horizon})`
          : '';
        report(`Drift, PP-AUC of B${feature}${riskDynamics ? '+R' : ''}`, ppAuc);
      }
    }
  },
};

for (const [name, scene] of Object.entries(SCENES)) if (chosen.scenes?.split(',').includes(name) ?? true) await scene();
await simulation.close();
