import type { FeatureColumn } from '../../../core/featureTable.js';
import type { CountsKind, TimelineKind } from '../../../features/FeatureKind.js';
import { featureKinds } from '../../../features/featureKinds.js';
import { saveArtifact } from '../../../store/artifacts.js';
import { factsChanged } from '../../../store/loadFacts.js';
import { findRecordings } from '../../../store/recordings.js';
import type { Store } from '../../../store/Store.js';
import { digest } from '../../../core/digest.js';
import type { Step, Task } from '../../Task.js';
import { ensureBlocks } from '../blocks/ensureBlocks.js';
import { findBlocks } from '../blocks/findBlocks.js';
import { planBlocks } from '../blocks/planBlocks.js';
import { blockVersion } from '../blocks/Series.js';
import { FeatureSet, type SetDefinition } from './FeatureSet.js';

export interface SetSummary {
  /** Those of EEG features follow from the definition. */
  readonly columns?: readonly FeatureColumn[];
}

export interface SetTask extends Task<SetDefinition, SetSummary> {
  /** Sets of the same patient that were asked for with it, and share its reads. */
  readonly companions?: readonly SetDefinition[];
}

export function taskOfSet(set: FeatureSet, companions: readonly FeatureSet[] = []): SetTask {
  const { id: key, patientId, definition: spec } = set;
  const factsDigest = featureKinds.get(spec.features.kind).source === 'timeline' ? spec.patient.factsDigest : null;
  const task = { key, step: featureSetStep.name, patientId, factsDigest, spec };
  return { ...task, companions: companions.map(({ definition }) => definition) };
}

/** Lists a set whose blocks are all there, without a job. */
export function recordSet(store: Store, set: FeatureSet, summary: SetSummary): Promise<void> {
  const { key, step, patientId, factsDigest, spec } = taskOfSet(set);
  return saveArtifact(store, {
    ...{ key, step, patientId, factsDigest, spec: JSON.stringify(spec), summary: JSON.stringify(summary) },
    ...{ version: digest([featureSetStep.version(spec)]), donorCohortId: null, donorIds: null, reason: null },
    ...{ files: '[]', checksums: '[]', bytes: 0, pinned: false, createdAt: Date.now(), usedAt: Date.now() },
  });
}

/** Has a set's missing blocks made. What it stores itself is only a note of the set, to find it by. */
export const featureSetStep: Step<SetDefinition, SetSummary> = {
  name: 'feature-set',
  version: ({ features }) => blockVersion(features),

  async compute(task: SetTask, context) {
    const { store } = context;
    const recordings = await findRecordings(store, 'patientId', [task.patientId]);
    const sets = [task.spec, ...(task.companions ?? [])].map((definition) => new FeatureSet(definition, recordings));
    if (sets[0].id !== task.key) throw factsChanged();
    const { features } = task.spec;
    const columns = sets[0].layout
      ? undefined
      : (featureKinds.get(features.kind) as TimelineKind | CountsKind).columns(
          (await context.facts()).timeline,
          features,
        );
    const found = await findBlocks(
      store,
      sets.flatMap(({ parts }) => parts),
    );
    await ensureBlocks(context, planBlocks(found), true);
    for (const companion of sets.slice(1)) await recordSet(store, companion, {});
    return { columns };
  },
};
