import { digest } from '../core/digest.js';
import { ProdromeError } from '../core/errors.js';
import { union } from '../core/intervals.js';
import type { Transaction } from './database.js';
import type { Patient } from './generated/sqlite/client.js';
import type { Store } from './Store.js';

/** Observed time counts only while the clock of its recording, if it has one, is trusted. */
export const ON_TRUSTED_CLOCK = { OR: [{ recordingId: null }, { recording: { clockTrusted: true } }] };

/** Recomputes the digest and totals on the patient's row from the facts themselves. */
export async function refreshSummary(transaction: Transaction, patientId: string): Promise<Patient> {
  const { timeZone, implantedAt } = await transaction.patient.findUniqueOrThrow({ where: { id: patientId } });
  const recordings = await transaction.recording.findMany({
    where: { patientId },
    select: { kind: true, contentDigest: true, start: true, end: true, clockTrusted: true, hasSignal: true },
    orderBy: [{ importedAt: 'asc' }, { contentDigest: 'asc' }],
  });
  const seizures = await transaction.seizure.findMany({
    where: { patientId, removed: false },
    select: { onset: true, offset: true, precision: true, secondsIntoRecording: true },
  });
  const observed = union(
    await transaction.observedSpan.findMany({
      where: { patientId, ...ON_TRUSTED_CLOCK },
      select: { start: true, end: true },
    }),
  );
  const forecastSets = await transaction.forecastSet.findMany({
    where: { patientId },
    select: { name: true, contentDigest: true },
  });
  const recorded = recordings.flatMap(({ start, end, clockTrusted }) =>
    clockTrusted && start !== null && end !== null ? [{ start, end }] : [],
  );
  const data = union([...observed, ...recorded]);
  const has = (kind: string): boolean => recordings.some((recording) => recording.kind === kind && recording.hasSignal);
  return transaction.patient.update({
    where: { id: patientId },
    data: {
      factsDigest: digest({
        timeZone,
        implantedAt,
        observed,
        forecastSets: forecastSets.map(({ name, contentDigest }) => `${contentDigest} ${name}`).sort(),
        recordings: recordings.map(({ contentDigest, end, clockTrusted }) => [contentDigest, end, clockTrusted]),
        seizures: seizures.map((one) => [one.onset, one.offset, one.precision, one.secondsIntoRecording].join()).sort(),
      }),
      dataStart: data.at(0)?.start ?? null,
      dataEnd: data.at(-1)?.end ?? null,
      seizureCount: seizures.length,
      recordingCount: recordings.length,
      hasEeg: has('EEG'),
      hasCounts: has('COUNTS'),
      hasClips: has('CLIP'),
    },
  });
}

/**
 * Every change to a patient's facts goes through here: one transaction that holds the patient's
 * lock and leaves the digest up to date. With `create`, an absent patient is made in it.
 */
export function changeFacts<T>(
  store: Store,
  patientId: string,
  change: (transaction: Transaction, patient: Patient) => Promise<T>,
  create?: Pick<Patient, 'id' | 'code' | 'timeZone' | 'createdAt'>,
): Promise<T> {
  return store.db.$transaction(async (transaction) => {
    // A write comes first: SQLite does not wait for the lock once a transaction has read.
    const [locked] = await transaction.patient.updateManyAndReturn({
      where: { id: patientId },
      data: { revision: { increment: 1 } },
    });
    const patient = locked ?? (create && (await transaction.patient.create({ data: create })));
    if (!patient) throw new ProdromeError('NOT_FOUND', 'The patient no longer exists.');
    const result = await change(transaction, patient);
    await refreshSummary(transaction, patientId);
    return result;
  });
}
