import type { PatientRow } from './patients.js';
import type { Store } from './Store.js';

/** Enough of a patient to tell whether they have changed. */
export type PatientStamp = Pick<PatientRow, 'id' | 'code' | 'factsDigest'>;

/** In no order. Every pooled forecast asks, and whole rows are slow to read in a large cohort. */
export function memberStamps({ db }: Store, cohortId: string): Promise<PatientStamp[]> {
  const select = { id: true, code: true, factsDigest: true } as const;
  return db.patient.findMany({ where: { memberships: { some: { cohortId } } }, select });
}
