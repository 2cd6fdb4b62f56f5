import { NotApplicable } from '../../../core/errors.js';
import type { FeatureSpec } from '../../../core/featureTable.js';
import type { Recording } from '../../../core/recording.js';
import { suggest } from '../../../core/suggest.js';
import { namedChannels } from '../../../features/eeg/montage.js';
import { preprocessingOf } from '../../../features/eeg/preprocessing.js';

/** The spec with each channel under its matching name, whichever of its names it was asked for by. */
export function chooseChannels(spec: FeatureSpec, recordings: readonly Recording[]): FeatureSpec {
  const named = namedChannels(spec);
  if (!named) return spec;
  const channels = recordings.flatMap((recording) => recording.channels);
  const matchNameOf = (name: string): string => {
    const upper = name.toUpperCase();
    const found =
      channels.find((channel) => channel.matchName === name) ??
      channels.find((channel) => channel.name === name) ??
      channels.find((channel) => channel.name.toUpperCase() === upper || channel.matchName.toUpperCase() === upper);
    if (found && channels.some(({ matchName, usable }) => usable && matchName === found.matchName)) {
      return found.matchName;
    }
    if (found) throw new NotApplicable(`The channel "${name}" is uncalibrated or marked bad, and feeds no feature.`);
    const known = [...new Set(channels.filter(({ usable }) => usable).map((channel) => channel.name))];
    throw new NotApplicable(`The patient has no channel "${name}". ${suggest(name, known)}`);
  };
  const { reference } = preprocessingOf(spec);
  const chosen = Array.isArray(reference) ? reference.map((pair) => pair.map(matchNameOf)) : named.map(matchNameOf);
  const repeated = chosen.find((one, at) => chosen.findIndex((other) => String(other) === String(one)) !== at);
  if (repeated) throw new NotApplicable(`The channel "${[repeated].flat().join('-')}" is named twice.`);
  return Array.isArray(reference)
    ? { ...spec, params: { ...spec.params, reference: chosen } }
    : { ...spec, channels: chosen as string[] };
}
