import type { RecordingDraft } from './drafts.js';
import { SECOND } from './duration.js';
import { union } from './intervals.js';
import type { CountSeries, Finding } from './recording.js';
import { median } from './summaries.js';

/** Describes a series of at least one bin as a recording. */
export function countsRecording(format: string, counts: CountSeries, findings: readonly Finding[]): RecordingDraft {
  const { starts, ends } = counts;
  const sampleRate = SECOND / median(ends.map((end, bin) => end - starts[bin]));
  const stretches = union(Array.from(starts, (start, bin) => ({ start, end: ends[bin] })));
  return {
    kind: 'COUNTS',
    format,
    start: starts[0],
    channels: counts.channels.map(({ name, role }) => ({
      name,
      matchName: name.toLowerCase().replace(/[\s_-]+/g, ' '),
      role,
      unit: null,
      sampleRate,
      sampleCount: starts.length,
      sampleType: 'float64',
      gain: 1,
      offset: 0,
      usable: true,
    })),
    segments: stretches.map(({ start, end }) => ({ onset: start - starts[0], duration: end - start })),
    findings,
    counts,
  };
}
