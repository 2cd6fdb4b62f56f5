import { parseDuration } from '../../core/duration.js';
import type { Interval } from '../../core/intervals.js';
import { countAtOrBelow, countBelow } from '../../core/sorted.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { foldsOf } from '../../evaluation/splits.js';
import type { ShiaoParams } from '../../models/methods/classical/shiao/parameters.js';
import { windowsBefore } from '../../models/methods/classical/shiao/ShiaoState.js';
import type { PatientHistory } from '../../models/PatientHistory.js';
import { clipFolds } from '../clips/clipFolds.js';
import { ClipShelf } from '../clips/ClipShelf.js';
import { usesClips } from '../clips/usesClips.js';
import { historyOf } from '../features/historyOf.js';
import type { Experiment } from '../steps/Experiment.js';
import type { StepContext } from '../Task.js';
import { type TestSegment, testSegments } from './testSegments.js';

export interface TestPlan {
  readonly history: PatientHistory;
  readonly folds: readonly (readonly TestSegment[])[];
  /** The ends of the windows in an hour. */
  windowsOf(hour: Interval): Float64Array;
}

/** What each fold's model judges. A sequence of clips is one hour, and a segment by itself. */
export async function testPlan(experiment: Experiment, context: StepContext): Promise<TestPlan> {
  const [facts, { model, protocol }] = [await context.facts(), experiment];
  const params = model.params as ShiaoParams;
  if (!usesClips(facts.patient, model)) {
    const schedule = new Schedule(facts.timeline, protocol);
    return {
      history: historyOf(context, facts, Infinity),
      folds: foldsOf(schedule, schedule.scoredTimes(), model.seed).map((fold) =>
        testSegments(schedule, fold, parseDuration(params.span)),
      ),
      windowsOf: ({ end }) => windowsBefore([end], params),
    };
  }
  const { clips, input } = new ClipShelf(context, facts, experiment);
  const ends = Float64Array.from(clips, ({ end }) => end);
  return {
    history: input.history,
    folds: clipFolds(clips, protocol.folds).map(({ test }) =>
      [...new Set(test.map(({ group }) => group))].map((group) => {
        const own = test.filter((clip) => clip.group === group);
        return {
          group,
          preictal: own.some(({ preictal }) => preictal),
          hours: [{ start: own[0].start, end: own[own.length - 1].end }],
        };
      }),
    ),
    windowsOf: ({ start, end }) =>
      windowsBefore(ends.subarray(countBelow(ends, start), countAtOrBelow(ends, end)), params),
  };
}
