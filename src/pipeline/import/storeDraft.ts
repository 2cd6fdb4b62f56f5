import { randomUUID } from 'node:crypto';
import { digest } from '../../core/digest.js';
import type { ImportDraft, RecordingDraft } from '../../core/drafts.js';
import { ProdromeError } from '../../core/errors.js';
import type { Recording } from '../../core/recording.js';
import { writeCounts, writeSignal } from '../../store/arrays/writeSignal.js';
import { changeFacts } from '../../store/changeFacts.js';
import { joinCohort } from '../../store/cohorts.js';
import { mergeSeizures } from '../../store/mergeSeizures.js';
import { checkName, isUniqueViolation } from '../../store/names.js';
import { newPatientData } from '../../store/patients.js';
import { rowOfRecording } from '../../store/recordings.js';
import type { Store } from '../../store/Store.js';

export interface StoredDraft {
  readonly patientId: string;
  /** False where the same source had been imported before. */
  readonly isNew: boolean;
  readonly recordingId: string | null;
  readonly seizuresAdded: number;
}

async function writeRecording(store: Store, patientId: string, id: string, draft: RecordingDraft): Promise<Recording> {
  const directory = `facts/${patientId}/${id}`;
  const { kind, format, start, channels, segments, findings, clip = null, clockTrusted = true } = draft;
  const files = draft.counts
    ? await writeCounts(store, directory, draft.counts)
    : draft.samples
      ? await writeSignal(store, directory, channels, draft.samples())
      : [];
  const last = segments.at(-1);
  const end = start === null || !last ? start : start + last.onset + last.duration;
  const contentDigest = digest({ kind, start, channels, segments, clip, files: files.map((file) => file.sha256) });
  const content = { kind, format, start, end, clockTrusted, channels, segments, findings, clip, files };
  return { id, patientId, ...content, contentDigest, hasSignal: files.length > 0, importedAt: Date.now() };
}

async function storeOnce(store: Store, draft: ImportDraft, cohort: string | undefined): Promise<StoredDraft> {
  const { patientCode: code, fingerprint, source, timeZone, simulated = false } = draft;
  const patient =
    (await store.db.patient.findUnique({ where: { code } })) ?? newPatientData({ code, timeZone, simulated });
  const patientId = patient.id;
  if (patient.simulated !== simulated) {
    throw new ProdromeError(
      'BAD_USER_INPUT',
      `Simulated and real data cannot share the patient "${code}". Use another code.`,
      'patient',
    );
  }
  if (await store.db.importedSource.count({ where: { patientId, fingerprint } })) {
    if (cohort !== undefined) await store.db.$transaction((transaction) => joinCohort(transaction, cohort, patientId));
    return { patientId, isNew: false, recordingId: null, seizuresAdded: 0 };
  }

  const id = randomUUID();
  try {
    // Files first: a row must never name a file that is not there.
    const recording = draft.recording && (await writeRecording(store, patientId, id, draft.recording));
    const recordingId = recording?.id ?? null;
    const seizuresAdded = await changeFacts(
      store,
      patientId,
      async (transaction) => {
        await transaction.importedSource.create({ data: { patientId, fingerprint, importedAt: Date.now() } });
        if (cohort !== undefined) await joinCohort(transaction, cohort, patientId);
        if (recording) await transaction.recording.create({ data: rowOfRecording(recording) });
        await transaction.annotation.createMany({
          data: (draft.recording?.annotations ?? []).map((note) => ({ ...note, recordingId: id })),
        });
        await transaction.observedSpan.createMany({
          data: draft.observed.map(({ start, end }) => ({ patientId, recordingId, start, end })),
        });
        return mergeSeizures(transaction, { patientId, recordingId, source }, draft.seizures);
      },
      patient,
    );
    return { patientId, isNew: true, recordingId, seizuresAdded };
  } catch (error) {
    await store.folder.remove(`facts/${patientId}/${id}`);
    throw error;
  }
}

/** Stores one source's facts whole or not at all, creating the patient and the cohort if need be. */
export async function storeDraft(store: Store, draft: ImportDraft, cohort?: string): Promise<StoredDraft> {
  if (cohort !== undefined) checkName(cohort, 'cohort name', 'cohort');
  return storeOnce(store, draft, cohort).catch((error: unknown) => {
    // Another process stored the same patient or source in the meantime.
    if (isUniqueViolation(error)) return storeOnce(store, draft, cohort);
    throw error;
  });
}
