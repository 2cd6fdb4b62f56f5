import type { Recording } from '../../../core/recording.js';
import { featureKinds } from '../../../features/featureKinds.js';
import type { ArtifactRow } from '../../../store/artifacts.js';
import { FeatureSet, type SetDefinition } from './FeatureSet.js';
import { featureSetStep } from './featureSetStep.js';

/** The set that a stored note stands for; null if it is no such note, or its recordings or its kind have gone or changed. */
export function storedFeatureSet(note: ArtifactRow, recordings: readonly Recording[]): FeatureSet | null {
  if (note.step !== featureSetStep.name) return null;
  const definition = JSON.parse(note.spec) as SetDefinition;
  const set = featureKinds.has(definition.features.kind) ? new FeatureSet(definition, recordings) : null;
  return set?.id === note.key ? set : null;
}
