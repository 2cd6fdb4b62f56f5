import { SECOND } from '../../core/duration.js';
import { ProdromeError } from '../../core/errors.js';
import type { Channel, Recording } from '../../core/recording.js';
import { lengthOf } from '../../core/segments.js';
import { unknownName } from '../../core/suggest.js';
import { finiteOrNull } from '../../core/summaries.js';
import { matchNames } from '../../formats/signals/describeChannels.js';
import { groupRows } from '../../formats/tables/Table.js';
import { readEnvelope } from '../../store/arrays/readEnvelope.js';
import type { Store } from '../../store/Store.js';
import { checkBins } from './checkBins.js';

/** Times are on the clock of `originOf`, which gives the time of each recording's first sample. */
export interface WaveformRequest {
  readonly from: number;
  readonly to: number;
  readonly bins: number;
  readonly channels: readonly string[] | null | undefined;
  readonly originOf: (recording: Recording) => number;
}

export interface Envelopes {
  readonly binSeconds: number;
  readonly channels: (Pick<Channel, 'name' | 'unit'> & Record<'min' | 'max', (number | null)[]>)[];
}

/** About half a minute of one core. */
const MAX_SAMPLES = 2e9;
const MAX_VALUES = 1e6;

function chosenChannels(all: readonly Channel[], names: WaveformRequest['channels']): Channel[] {
  const distinct = [...groupRows(all.map(({ matchName }) => matchName)).values()].map(([first]) => all[first]);
  if (!names) return distinct.filter(({ role }) => role === 'EEG');
  return names.map((wanted) => {
    const channel =
      all.find(({ name }) => name === wanted) ??
      all.find(({ matchName }) => [wanted, ...matchNames([wanted])].includes(matchName));
    if (channel) return channel;
    throw unknownName(
      'NOT_FOUND',
      'channel',
      wanted,
      distinct.map(({ name }) => name),
      'channels',
    );
  });
}

/** A channel is followed across recordings by its normalised name, and is null where one lacks it. */
export async function waveformOf(
  store: Store,
  recordings: readonly Recording[],
  request: WaveformRequest,
): Promise<Envelopes> {
  const { from, to, bins, originOf } = request;
  checkBins(bins, from, to);
  const channels = chosenChannels(
    recordings.flatMap((recording) => recording.channels),
    request.channels,
  );
  const overlapOf = (one: Recording): number =>
    Math.min(to, originOf(one) + lengthOf(one.segments)) - Math.max(from, originOf(one));
  const touched = recordings.filter((recording) => overlapOf(recording) > 0);
  const seconds = touched.reduce((sum, recording) => sum + overlapOf(recording) / SECOND, 0);
  if (
    seconds * channels.reduce((sum, { sampleRate }) => sum + sampleRate, 0) > MAX_SAMPLES ||
    bins * channels.length > MAX_VALUES
  ) {
    const message = `A waveform reads at most ${MAX_SAMPLES.toLocaleString('en')} samples into ${MAX_VALUES.toLocaleString('en')} bins over all channels. Ask for a shorter range or fewer channels.`;
    throw new ProdromeError('LIMIT_EXCEEDED', message, 'channels');
  }

  const blank = (): Float64Array => new Float64Array(bins).fill(NaN);
  const envelopes = channels.map(() => ({ min: blank(), max: blank() }));
  const length = (to - from) / bins;
  for (const recording of touched) {
    const targets = channels
      .map(({ matchName }, at) => ({
        ...envelopes[at],
        index: recording.channels.findIndex((one) => one.matchName === matchName),
      }))
      .filter(({ index }) => index >= 0);
    for (const group of groupRows(targets.map(({ index }) => recording.channels[index].sampleRate)).values())
      await readEnvelope(
        store,
        recording,
        group.map((at) => targets[at]),
        { from: from - originOf(recording), length, count: bins },
      );
  }
  return {
    binSeconds: length / SECOND,
    channels: channels.map(({ name, unit }, at) => ({
      name,
      unit,
      min: Array.from(envelopes[at].min, finiteOrNull),
      max: Array.from(envelopes[at].max, finiteOrNull),
    })),
  };
}
