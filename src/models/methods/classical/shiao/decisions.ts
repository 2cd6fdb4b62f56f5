// Shiao (2017), sections III-B, IV-B and V-B: from the SVM's projections to decisions on windows, hours and four hours.

/** Reliably interictal, reliably preictal, or unknown. */
export type Decision = '-' | '+' | '?';

export interface DecisionRule {
  /** Whether a window must lie beyond a margin border, -1 or +1, and not just the boundary, to be called. */
  readonly margin: boolean;
  readonly majority: number;
}

/** So that 126 of 180 windows are 70%, whatever the rounding. */
const ROUNDING = 1e-9;

export function windowDecision(projection: number, { margin }: DecisionRule): Decision {
  if (projection <= (margin ? -1 : 0)) return '-';
  return projection >= (margin ? 1 : 0) ? '+' : '?';
}

/** The least share of windows not called interictal at which an hour is no longer reliably interictal. */
export function preictalFrom({ majority }: DecisionRule): number {
  return 1 - majority + ROUNDING;
}

export function hourDecision(windows: readonly Decision[], { majority }: DecisionRule): Decision {
  const hasMajority = (decision: Decision): boolean =>
    windows.filter((window) => window === decision).length / windows.length >= majority - ROUNDING;
  return hasMajority('-') ? '-' : hasMajority('+') ? '+' : '?';
}

/** An unknown hour counts as preictal. */
export function isPreictal(hour: Decision): boolean {
  return hour !== '-';
}

/** Two of three encodings. Where there are two and they differ, the hour is unknown. */
export function vote(hours: readonly Decision[]): Decision {
  const has = (decision: Decision): boolean => hours.filter((hour) => hour === decision).length > hours.length / 2;
  return has('-') ? '-' : has('+') ? '+' : '?';
}

/** Preictal if any of its hours is. */
export function segmentDecision(hours: readonly Decision[]): Decision {
  return hours.some(isPreictal) ? '+' : '-';
}
