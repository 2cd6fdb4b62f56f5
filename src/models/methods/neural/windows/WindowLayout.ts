import { NotApplicable } from '../../../../core/errors.js';
import type { FeatureRequest } from '../../../../core/featureTable.js';
import type { Params } from '../../../../core/parameters.js';
import type { PatientHistory } from '../../../PatientHistory.js';

/** The window is a multiple of the hop, so windows end on multiples of the hop too. */
export interface WindowRequest extends FeatureRequest {
  readonly kind: 'coherence' | 'spectrogram';
  readonly window: number;
  readonly hop: number;
  readonly params: Params;
}

/** A network's input, fixed at the fit so that later recordings with other channels or rates give the same shape. */
export interface WindowLayout {
  readonly request: WindowRequest & { readonly channels: readonly string[] };
  readonly frequencies: readonly number[];
  /** Channels or their pairs, frequencies, frames. */
  readonly shape: readonly [number, number, number];
}

const LEAST_FREQUENCIES = 8;

export async function layOutWindows(
  name: string,
  history: PatientHistory,
  wanted: WindowRequest,
): Promise<WindowLayout> {
  const { eeg } = history;
  if (!eeg) throw new NotApplicable(`${name} needs EEG with a usable clock, and the patient has none.`);
  const channels = wanted.channels ?? eeg.channels;
  const absent = channels.filter((channel) => !eeg.channels.includes(channel));
  if (absent.length > 0) {
    throw new NotApplicable(
      `${name} needs the channels ${absent.join(', ')}, and the patient has ${eeg.channels.join(', ')}.`,
    );
  }
  const [isPaired, count] = [wanted.kind === 'coherence', channels.length];
  if (isPaired && count < 2) throw new NotApplicable(`${name} needs at least 2 EEG channels, and has ${count}.`);

  const request = { ...wanted, channels, params: { ...wanted.params, resample: eeg.sampleRate } };
  const { columns } = await history.featuresAt({ ...request, channels: channels.slice(0, isPaired ? 2 : 1) }, []);
  const frequencies = [...new Set(columns.map((column) => Number(column.frequency)))];
  if (frequencies.length < LEAST_FREQUENCIES) {
    throw new NotApplicable(
      `${name} needs at least ${LEAST_FREQUENCIES} frequencies, and EEG at ${eeg.sampleRate} Hz gives ${frequencies.length}.`,
    );
  }
  const units = isPaired ? (count * (count - 1)) / 2 : count;
  return { request, frequencies, shape: [units, frequencies.length, columns.length / frequencies.length] };
}
