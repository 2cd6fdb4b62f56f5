import { HOUR } from '../../../core/duration.js';
import type { Matrix } from '../../../core/Matrix.js';
import type { Timeline } from '../../../core/Timeline.js';
import type { Protocol } from '../../../evaluation/Protocol.js';
import { activityTerms } from './activityTerms.js';
import { clockTerms } from './clockTerms.js';
import { seizureTerms } from './seizureTerms.js';
import { SeizureTrain } from './SeizureTrain.js';
import { steadyCycleTerm } from './steadyCycleTerm.js';
import type { Term, TermPrior } from './Term.js';

/** What the terms take from a patient's training period. */
export interface Frame {
  readonly channels: readonly string[];
  /** Seizures a millisecond. */
  readonly rate: number;
}

const LIMIT = 4;
const INTERCEPT_PRIOR: TermPrior = { cohortSpread: 0.3, ownSpread: 0.5 };

/** A patient's inputs: a column of ones, the terms that all patients share, then those of their own channels. */
export class Design {
  /** Term i is column i + 1. */
  readonly terms: readonly Term[];

  constructor(timeline: Timeline, protocol: Protocol, { channels, rate }: Frame, sharedOnly = false) {
    const { shared, own } = activityTerms(timeline, channels);
    const ahead = protocol.leadTime + Math.max(0, protocol.window - HOUR) / 2;
    const train = new SeizureTrain(timeline);
    this.terms = [
      ...clockTerms(timeline.timeZone, protocol),
      ...seizureTerms(train, rate, ahead),
      steadyCycleTerm(train, protocol),
      ...shared,
      ...(sharedOnly ? [] : own),
    ];
  }

  get priors(): TermPrior[] {
    return [INTERCEPT_PRIOR, ...this.terms.map(({ prior }) => prior)];
  }

  /** A row for each time, NaN where a term is missing. */
  at(times: Float64Array): Matrix {
    const columnCount = this.terms.length + 1;
    const values = new Float64Array(times.length * columnCount).fill(1);
    times.forEach((time, row) => {
      for (let column = 1; column < columnCount; column++) {
        values[row * columnCount + column] = Math.max(-LIMIT, Math.min(LIMIT, this.terms[column - 1].valueAt(time)));
      }
    });
    return { rowCount: times.length, columnCount, values };
  }
}
