import { NotApplicable } from '../../core/errors.js';
import { forecastsOf, RISK_LEVELS, type RiskLevel } from '../../evaluation/Forecasts.js';
import { type Metrics, scoreForecasts } from '../../evaluation/scoreForecasts.js';
import { issuedInSequence } from '../../store/issuedForecasts.js';
import type { PatientRow } from '../../store/patients.js';
import type { PinRow } from '../../store/pins.js';
import { evaluationStep } from '../steps/evaluationStep.js';
import type { Experiment } from '../steps/Experiment.js';
import { type Step, type Task, taskOf } from '../Task.js';
import { Judge } from './Judge.js';
import { experimentOf } from './pinModel.js';

export interface PerformanceSpec extends Experiment {
  readonly pinId: string;
  readonly issuedCount: number;
  readonly includeLate: boolean;
  /** A stream changes the facts while a job waits, so it reads those that it finds, from this revision on. */
  readonly revision: number;
}

const BATCH = 20_000;

/** Scores a pin's forecasts, as they were issued, against the seizures known now. */
export const performanceStep: Step<PerformanceSpec, Metrics> = {
  name: 'live-performance',
  version: (spec) => evaluationStep.version(spec),

  async compute({ spec: { pinId, issuedCount, includeLate, protocol } }, context) {
    const judge = new Judge(await context.facts(), protocol);
    const scored = [];
    for (let first = 1; first <= issuedCount; first += BATCH) {
      for (const row of await issuedInSequence(context.store, pinId, first, Math.min(issuedCount, first + BATCH - 1))) {
        const outcome = judge.outcomeOf(row);
        if (outcome === null || (row.late && !includeLate) || judge.schedule.isRecovering(row.issuedAt)) continue;
        scored.push({ ...row, outcome, level: RISK_LEVELS.indexOf(row.level as RiskLevel) });
      }
    }
    if (scored.length === 0) {
      const late = includeLate ? '' : ' in time (includeLate adds the others)';
      throw new NotApplicable(`No forecast issued${late} has a known outcome yet.`);
    }
    const rows = scored.sort((a, b) => a.issuedAt - b.issuedAt);
    return scoreForecasts(
      forecastsOf((name) => Float64Array.from(rows, (row) => Number(row[name]))),
      judge.schedule,
    );
  },
};

export function performanceTask(
  patient: PatientRow,
  pin: PinRow,
  includeLate: boolean,
): Task<PerformanceSpec, Metrics> {
  const spec = { ...experimentOf(pin), pinId: pin.id, issuedCount: pin.issuedCount, includeLate };
  return taskOf(performanceStep, { patientId: patient.id, factsDigest: null }, { ...spec, revision: patient.revision });
}
