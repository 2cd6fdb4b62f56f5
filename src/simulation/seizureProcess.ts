import { DAY, HOUR, MINUTE } from '../core/duration.js';
import type { Random } from '../core/Random.js';

export interface Cycle {
  readonly period: number;
  /** The swing of the log seizure rate. */
  readonly strength: number;
  /** An instant at which the cycle peaks. */
  readonly peak: number;
}

export interface SeizureProcess {
  readonly start: number;
  readonly end: number;
  readonly seizuresPerDay: number;
  readonly cycles: readonly Cycle[];
  /** The mean number of further seizures that each one sets off, below 1. */
  readonly clustering: number;
}

const TICK = 10 * MINUTE;
const CLUSTER_DECAY = 6 * HOUR;

/** The summed log effect of the cycles at an instant. */
export function cycleDrive(cycles: readonly Cycle[], instant: number): number {
  return cycles.reduce(
    (sum, { period, strength, peak }) => sum + strength * Math.cos((2 * Math.PI * (instant - peak)) / period),
    0,
  );
}

/** Onsets, on whole seconds, from a self-exciting process whose background rate follows the cycles. */
export function drawSeizures(
  { start, end, seizuresPerDay, cycles, clustering }: SeizureProcess,
  random: Random,
): number[] {
  const drives = Array.from({ length: Math.floor((end - start) / TICK) }, (_, tick) =>
    Math.exp(cycleDrive(cycles, start + tick * TICK)),
  );
  const meanDrive = drives.reduce((sum, drive) => sum + drive, 0) / drives.length;
  const background = (seizuresPerDay * (1 - clustering) * TICK) / DAY / meanDrive;
  const kept = Math.exp(-TICK / CLUSTER_DECAY);
  const onsets: number[] = [];
  let excitation = 0;
  drives.forEach((drive, tick) => {
    const occurs = random.poisson(background * drive + excitation) > 0;
    if (occurs) onsets.push(start + tick * TICK + random.integer(480) * 1000);
    excitation = excitation * kept + (occurs ? clustering * (1 - kept) : 0);
  });
  return onsets;
}
