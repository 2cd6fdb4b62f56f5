import { findMemberships } from '../../store/cohorts.js';
import { listKeptFacts, removeKeptFacts, saveKeptFacts } from '../../store/keptFacts.js';
import { readFactRows } from '../../store/loadFacts.js';
import type { PatientRow } from '../../store/patients.js';
import type { Store } from '../../store/Store.js';
import type { Experiment } from '../steps/Experiment.js';
import type { Task } from '../Task.js';

/** A client that asks again after each append makes a new job each time. Past this many, they fail and do not pile up. */
const MAX_KEPT = 12;

/** The digests under which unfinished jobs know the patient: as their subject, and as one of their donors. */
async function digestsAwaited(store: Store, patientId: string): Promise<{ own: Set<string>; pooled: Set<string> }> {
  const cohortIds = (await findMemberships(store, 'patientId', [patientId])).map(({ cohortId }) => cohortId);
  const jobs = await store.db.job.findMany({
    where: {
      state: { in: ['QUEUED', 'RUNNING'] },
      NOT: { task: { contains: '"factsDigest":null' } },
      OR: [{ patientId }, ...cohortIds.map((id) => ({ task: { contains: `"cohortId":"${id}"` } }))],
    },
    select: { task: true },
  });
  const [own, pooled] = [new Set<string>(), new Set<string>()];
  for (const job of jobs) {
    const task = JSON.parse(job.task) as Partial<Task<Partial<Experiment> | null>>;
    const donors = task.spec?.donors;
    if (task.patientId === patientId && task.factsDigest) own.add(task.factsDigest);
    if (donors && cohortIds.includes(donors.cohortId)) pooled.add(donors.digest);
  }
  return { own, pooled };
}

/**
 * Before an append, sets the patient's facts aside for the jobs that were asked of them. A stream would otherwise
 * change them under every job that has to wait, and none would finish.
 */
export async function keepFactsForJobs(store: Store, patient: Pick<PatientRow, 'id' | 'factsDigest'>): Promise<void> {
  const { id, factsDigest } = patient;
  const stored = await listKeptFacts(store, id);
  const { own, pooled } = await digestsAwaited(store, id);
  const kept = stored.filter((digest) => own.has(digest) || pooled.has(digest));
  for (const digest of stored) if (!kept.includes(digest)) await removeKeptFacts(store, id, digest);

  const lacking = [...(own.has(factsDigest) ? [factsDigest] : []), ...pooled]
    .filter((digest) => !kept.includes(digest))
    .slice(0, Math.max(0, MAX_KEPT - kept.length));
  const rows = lacking.length > 0 ? await readFactRows(store, id, factsDigest) : null;
  if (rows) for (const digest of lacking) await saveKeptFacts(store, digest, rows);
}
