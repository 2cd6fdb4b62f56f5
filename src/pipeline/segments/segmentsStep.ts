import { parseDuration } from '../../core/duration.js';
import type { Interval } from '../../core/intervals.js';
import { countAtOrBelow, countBelow } from '../../core/sorted.js';
import { Schedule } from '../../evaluation/Schedule.js';
import { foldsOf } from '../../evaluation/splits.js';
import type { Insight } from '../../models/Insight.js';
import {
  type Decision,
  hourDecision,
  segmentDecision,
  vote,
  windowDecision,
} from '../../models/methods/classical/shiao/decisions.js';
import type { ShiaoParams } from '../../models/methods/classical/shiao/parameters.js';
import { projectionsInsight } from '../../models/methods/classical/shiao/projectionsInsight.js';
import {
  encodedVectors,
  projectWindows,
  type ShiaoState,
  windowsBefore,
} from '../../models/methods/classical/shiao/ShiaoState.js';
import { shiaoSvm } from '../../models/methods/classical/shiao/shiaoSvm.js';
import type { PatientHistory } from '../../models/PatientHistory.js';
import type { TrainedModel } from '../../models/training/TrainedModel.js';
import { readJson } from '../../store/readJson.js';
import { clipFolds } from '../clips/clipFolds.js';
import { ClipShelf } from '../clips/ClipShelf.js';
import { usesClips } from '../clips/usesClips.js';
import { historyOf } from '../features/historyOf.js';
import { evaluationStep } from '../steps/evaluationStep.js';
import type { Experiment } from '../steps/Experiment.js';
import { modelStep } from '../steps/modelStep.js';
import { type Step, type StepContext, taskOf } from '../Task.js';
import { type SegmentRates, segmentRates } from './segmentRates.js';
import { type TestSegment, testSegments } from './testSegments.js';

export interface JudgedSegment {
  /** For clips, the sequence in place of both. */
  readonly start: number | null;
  readonly end: number | null;
  readonly group: string | null;
  readonly preictal: boolean;
  readonly fold: number;
  readonly decisions: readonly {
    readonly encoding: string;
    readonly hours: readonly Decision[];
    readonly decision: Decision;
  }[];
}

export interface SegmentsSummary {
  readonly rates: readonly (SegmentRates & { readonly encoding: string })[];
  readonly projections: readonly Insight[];
  /** JudgedSegment[]. */
  readonly segmentsPath: string;
}

interface TestPlan {
  readonly history: PatientHistory;
  readonly folds: readonly (readonly (TestSegment & { readonly group?: string })[])[];
  /** The ends of the windows in an hour. */
  windowsOf(hour: Interval): Float64Array;
}

/** Whether an experiment makes the decisions of Shiao (2017). */
export function makesSegmentDecisions({ model }: Experiment): boolean {
  return model.method === shiaoSvm.name && !model.featureDynamics && !model.riskDynamics;
}

/** A sequence of clips is one hour, and a segment by itself. */
async function planOf(experiment: Experiment, context: StepContext): Promise<TestPlan> {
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

/** Shiao (2017), Tables III and IV, from an evaluation's own models. A segment with an hour of no usable EEG is left out. */
export const segmentsStep: Step<Experiment, SegmentsSummary> = {
  name: 'segment-decisions',
  version: (spec) => [1, evaluationStep.version(spec)],

  async compute(task, context) {
    const params = task.spec.model.params as ShiaoParams;
    const { history, folds, windowsOf } = await planOf(task.spec, context);
    const judged: JudgedSegment[] = [];
    const projected = new Map<string, Record<'interictal' | 'preictal', Float64Array[]>>();
    for (const [fold, segments] of folds.entries()) {
      const { modelPath } = await context.ensure(taskOf(modelStep, task, { ...task.spec, training: { fold } }));
      const state = (await readJson<TrainedModel>(context.store, modelPath)).state as ShiaoState;
      for (const { hours, preictal, group } of segments) {
        const byHour: Float64Array[][] = [];
        for (const hour of hours) {
          const all = await projectWindows(state, windowsOf(hour), (times) => encodedVectors(state, history, times));
          byHour.push(all.map((projections) => projections.filter((value) => !Number.isNaN(value))));
        }
        if (byHour.flat().some(({ length }) => length === 0)) continue;
        const decisions = state.map(({ name }, at) => {
          const sets = projected.get(name) ?? { interictal: [], preictal: [] };
          projected.set(name, sets);
          sets[preictal ? 'preictal' : 'interictal'].push(...byHour.map((own) => own[at]));
          return {
            encoding: name,
            hours: byHour.map((own) =>
              hourDecision(
                Array.from(own[at], (value) => windowDecision(value, params)),
                params,
              ),
            ),
          };
        });
        if (state.length > 1)
          decisions.push({
            encoding: 'vote',
            hours: hours.map((_, hour) => vote(decisions.map((own) => own.hours[hour]))),
          });
        const place =
          group === undefined
            ? { start: hours[0].start, end: hours[hours.length - 1].end, group: null }
            : { start: null, end: null, group };
        judged.push({
          ...place,
          preictal,
          fold,
          decisions: decisions.map((own) => ({ ...own, decision: segmentDecision(own.hours) })),
        });
      }
      context.progress((fold + 1) / folds.length);
    }
    const length = (judged[0]?.end ?? NaN) - (judged[0]?.start ?? NaN);
    const encodings = new Set(judged.flatMap(({ decisions }) => decisions.map(({ encoding }) => encoding)));
    const joined = (parts: Float64Array[]): number[] => parts.flatMap((part) => Array.from(part));
    return {
      rates: [...encodings].map((encoding) => ({
        encoding,
        ...segmentRates(
          judged.flatMap(({ preictal, decisions }) =>
            decisions.filter((own) => own.encoding === encoding).map(({ hours }) => ({ preictal, hours })),
          ),
          length,
        ),
      })),
      projections: [...projected].map(([name, sets]) =>
        projectionsInsight(name, 'test', { interictal: joined(sets.interictal), preictal: joined(sets.preictal) }),
      ),
      segmentsPath: await context.writeJson('segments', judged),
    };
  },
};
