import type { Schedule } from './Schedule.js';

/** All that scoring needs beside the forecasts. It is stored with them, so they can be scored again without the facts. */
export type ScoringBasis = Pick<Schedule, 'protocol' | 'onsets' | 'atRisk' | 'nearSeizure'>;
