import { Float, Int, ObjectType } from 'type-graphql';
import { enumOf } from './enumOf.js';
import { Always, Maybe } from './fields.js';
import { connectionOf } from './paging.js';
import { DateTime, Duration } from './scalars.js';

@ObjectType({ description: 'An unbroken stretch of time under warning in a test period.', simpleResolvers: true })
export class Warning {
  @Always(() => DateTime, 'When its first forecast was issued.') issuedAt!: number;
  @Always(() => DateTime, 'issuedAt, or the start of the first window where warnings cover the window only.')
  start!: number;
  @Always(() => DateTime, 'The end of the last window.') end!: number;
  @Always(() => Float, 'The highest of its forecasts.') peakProbability!: number;
  @Always(() => Int, 'The counted seizures that it warned of. With none it is a false alarm.') seizureCount!: number;
}

export const WarningConnection = connectionOf('Warning', () => Warning);

export const SeizureResultEnum = enumOf('SeizureResult', 'How a seizure of the test period fared.', {
  WARNED: 'It started in the window of a forecast that warned.',
  MISSED: 'It started in the window of scored forecasts, and none of them warned.',
  NOT_LEAD: 'Not counted: it came within the leadGap of the seizure before.',
  NOT_FORECAST: 'Not counted: no scored forecast has it in its window.',
});

@ObjectType({ description: 'One seizure of the test period.', simpleResolvers: true })
export class SeizureOutcome {
  @Always(() => DateTime, 'As it stood when the evaluation was made.') onset!: number;
  @Maybe(() => Duration, 'Set where only the bin is known: onset is then the start of a bin this long.') precision!:
    number | null;
  @Always(() => SeizureResultEnum, 'Whether it counted, and was warned.') result!: string;
  @Maybe(() => Duration, 'If warned: from the issue of the unbroken warning to the onset.') notice!: number | null;
  @Maybe(() => Float, 'The highest of the forecasts whose window it started in.') probability!: number | null;
}

export const SeizureOutcomeConnection = connectionOf('SeizureOutcome', () => SeizureOutcome);
