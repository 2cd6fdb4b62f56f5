import type { Protocol } from '../../evaluation/Protocol.js';
import { methodOf, type ModelSpec } from '../../models/ModelSpec.js';
import type { PatientRow } from '../../store/patients.js';

const FOLDS = 5;

/** Whether the patient's clips are all that this method could learn from. */
export function usesClips({ hasClips, hasEeg, dataEnd }: PatientRow, model: ModelSpec): boolean {
  return hasClips && !hasEeg && (dataEnd === null || methodOf(model).needs === 'eeg');
}

/** Clips have no order in time, so every split becomes one that holds sequences out in turn, and is not causal. */
export function clipProtocol(protocol: Protocol): Protocol {
  if (protocol.split === 'LEAVE_ONE_SEIZURE_OUT') return protocol;
  const split = 'LEAVE_ONE_SEIZURE_OUT';
  return {
    ...protocol,
    split,
    folds: protocol.folds ?? FOLDS,
    testFrom: null,
    trainSeizures: null,
    laterSeizures: 0,
    refitEvery: null,
  };
}
