import type { Pipeline } from '../Pipeline.js';
import { issueDue } from './appendLiveData.js';

/** Issues what a stopped server left owing. It also starts the live worker, so that the next append does not wait for that. */
export function resumeLive(pipeline: Pipeline): void {
  pipeline.continueOnce('live', async () => {
    const pins = await pipeline.store.db.pin.findMany({ where: { endedAt: null }, distinct: 'patientId' });
    for (const { patientId, pinnedBy } of pins)
      await issueDue(pipeline, patientId, null, { requestedBy: pinnedBy, wait: Infinity });
  });
}
