import { takeRows } from '../../core/Matrix.js';
import { intersect, union } from '../../core/intervals.js';
import { LocalClock } from '../../core/LocalClock.js';
import type { Recording } from '../../core/recording.js';
import { countBelow } from '../../core/sorted.js';
import { timelineUntil } from '../../core/Timeline.js';
import { resolveFeatureSpec } from '../../features/featureKinds.js';
import type { EegLayout, PatientHistory } from '../../models/PatientHistory.js';
import type { PatientFacts } from '../../store/loadFacts.js';
import type { JobContext } from '../Task.js';
import { computeOnTimeline } from './computeOnTimeline.js';
import { lastWindowBy, windowsStartingIn } from './windows.js';

function eegLayout(recordings: readonly Recording[], until: number): EegLayout | null {
  const known = recordings.filter(
    ({ kind, hasSignal, clockTrusted, start }) =>
      kind === 'EEG' && hasSignal && clockTrusted && start !== null && start < until,
  );
  const channels = known.flatMap((recording) =>
    recording.channels.filter(({ role, usable }) => role === 'EEG' && usable),
  );
  if (channels.length === 0) return null;
  const segments = known.flatMap(({ start, segments }) =>
    segments.map(({ onset, duration }) => ({ start: Number(start) + onset, end: Number(start) + onset + duration })),
  );
  return {
    channels: [...new Set(channels.map((channel) => channel.matchName))],
    sampleRate: channels.reduce((lowest, channel) => Math.min(lowest, channel.sampleRate), Infinity),
    coverage: intersect(union(segments), [{ start: -Infinity, end: until }]),
  };
}

/** The one place where data are cut off in time before a method sees them. */
export function historyOf(context: JobContext, facts: PatientFacts, until: number): PatientHistory {
  const timeline = timelineUntil(facts.timeline, until);
  const clock = new LocalClock(timeline.timeZone);
  return {
    until,
    timeline,
    eeg: eegLayout(facts.recordings, until),
    asOf: (earlier) => historyOf(context, facts, Math.min(earlier, until)),

    features(request, from, to) {
      const spec = resolveFeatureSpec(request);
      const end = Math.min(to, until);
      const windows = windowsStartingIn(clock, spec, from, end).filter((window) => window.end <= end);
      return computeOnTimeline(context.store, timeline, spec, windows);
    },

    async featuresAt(request, times) {
      const spec = resolveFeatureSpec(request);
      const wanted = Array.from(times, (time) => lastWindowBy(clock, spec, time));
      const known = new Map(wanted.filter((window) => window.end <= until).map((window) => [window.start, window]));
      const table = await computeOnTimeline(
        context.store,
        timeline,
        spec,
        [...known.values()].sort((a, b) => a.start - b.start),
      );
      const rows = wanted.map(({ start }) => (known.has(start) ? countBelow(table.starts, start) : -1));
      return { ...takeRows(table, rows), columns: table.columns };
    },
  };
}
