import { ProdromeError } from '../core/errors.js';
import { union } from '../core/intervals.js';
import type { Recording } from '../core/recording.js';
import type { TimedSeizure, Timeline } from '../core/Timeline.js';
import { readCounts } from './arrays/readCounts.js';
import { findForecastSets } from './forecastSets.js';
import { type FactRows, readKeptFacts } from './keptFacts.js';
import { findObserved } from './observed.js';
import type { PatientRow } from './patients.js';
import { findRecordings } from './recordings.js';
import { findSeizures } from './seizures.js';
import type { Store } from './Store.js';

/** Everything imported for one patient, as it stood at one moment. */
export interface PatientFacts {
  readonly patient: PatientRow;
  readonly recordings: readonly Recording[];
  readonly timeline: Timeline;
}

export function factsChanged(): ProdromeError {
  return new ProdromeError('FACTS_CHANGED', "The patient's data changed while this waited to be computed. Ask again.");
}

/** Null where the patient is gone, or their facts are not those that `factsDigest` names. */
export async function readFactRows(
  store: Store,
  patientId: string,
  factsDigest: string | null,
): Promise<FactRows | null> {
  for (;;) {
    const patient = await store.db.patient.findUnique({ where: { id: patientId } });
    if (!patient || (factsDigest !== null && patient.factsDigest !== factsDigest)) return null;
    const recordings = await findRecordings(store, 'patientId', [patientId]);
    const rows = await findSeizures(store, 'patientId', [patientId]);
    const observed = union(await findObserved(store, [patientId]));
    const forecastSets = await findForecastSets(store.db, patientId);
    if (!(await store.db.patient.count({ where: { id: patientId, revision: patient.revision } }))) continue;

    const untrusted = new Set(recordings.filter((recording) => !recording.clockTrusted).map(({ id }) => id));
    const seizures = rows.flatMap(({ onset, offset, precision, recordingId }): TimedSeizure[] =>
      onset === null || untrusted.has(recordingId ?? '') ? [] : [{ onset, offset, precision }],
    );
    return { patient, recordings, seizures, observed, forecastSets };
  }
}

/**
 * Refuses facts other than those that `factsDigest` names, so that nothing is stored under a wrong key. Where an append
 * has come since, they may have been kept under the digest `keptAs`.
 */
export async function loadFacts(
  store: Store,
  patientId: string,
  factsDigest: string | null,
  keptAs = factsDigest,
): Promise<PatientFacts> {
  const rows =
    (await readFactRows(store, patientId, factsDigest)) ??
    (keptAs === null ? null : await readKeptFacts(store, patientId, keptAs));
  if (!rows || (factsDigest !== null && rows.patient.factsDigest !== factsDigest)) throw factsChanged();
  const { patient, recordings, seizures, observed, forecastSets } = rows;
  const { timeZone, implantedAt } = patient;
  const counts = await readCounts(store, recordings);
  return { patient, recordings, timeline: { timeZone, implantedAt, seizures, observed, counts, forecastSets } };
}
