import type { Interval } from '../../core/intervals.js';
import { issuedInSequence, type IssuedRow } from '../../store/issuedForecasts.js';
import { activePins } from '../../store/pins.js';
import type { JobView } from '../Outcome.js';
import type { Pipeline } from '../Pipeline.js';
import { compactAction, needsCompaction } from './compactAction.js';
import { issueAction, type IssuedRange } from './issueAction.js';
import type { LiveData } from './LiveData.js';
import { extentOf, storeLiveData } from './storeLiveData.js';

export interface Issuing {
  readonly requestedBy: string;
  /** How long to wait for the forecasts. They are issued all the same. */
  readonly wait: number;
}

export interface Issued {
  readonly forecasts: readonly IssuedRow[];
  /** Set where the forecasts are still being made, or could not be. */
  readonly job: JobView | null;
}

/** Has a worker issue the forecasts that a patient's pins owe. */
export async function issueDue(
  pipeline: Pipeline,
  patientId: string,
  arrived: Interval | null,
  { requestedBy, wait }: Issuing,
): Promise<Issued> {
  const { store } = pipeline;
  if ((await activePins(store, patientId)).length === 0) return { forecasts: [], job: null };
  const { id } = await pipeline.start(issueAction, { patientId, arrived }, { requestedBy, patientId, urgent: true });
  const job = await pipeline.job(id, wait);
  if (job?.state !== 'READY') return { forecasts: [], job };
  // Thousands a day would bury the jobs that people look for.
  await store.db.job.deleteMany({ where: { id } });
  const ranges = (job.result as IssuedRange[]).map(({ pinId, first, last }) =>
    issuedInSequence(store, pinId, first, last),
  );
  return { forecasts: (await Promise.all(ranges)).flat(), job: null };
}

/** Stores an append and issues the forecasts that it allows. A repeat stores nothing, but makes up for a first try that died. */
export async function appendLiveData(
  pipeline: Pipeline,
  patientId: string,
  data: LiveData,
  issuing: Issuing,
): Promise<Issued & { isNew: boolean }> {
  const { isNew, recordings } = await storeLiveData(pipeline.store, patientId, data);
  const issued = await issueDue(pipeline, patientId, extentOf(data), issuing);
  for (const { id } of recordings.filter(needsCompaction))
    await pipeline.start(compactAction, { recordingId: id }, { patientId });
  return { isNew, ...issued };
}
