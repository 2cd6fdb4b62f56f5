import { ProdromeError } from '../core/errors.js';

const MIB = 2 ** 20;

/** Each is well above real use, and is checked before anything of that size is allocated. */
export const LIMITS = {
  channels: { most: 4096, what: 'channels' },
  sampleRate: { most: 1_000_000, what: 'samples a second' },
  signalBytes: { most: 2 ** 40, what: 'bytes in a signal file' },
  recordBytes: { most: 128 * MIB, what: 'bytes in an EDF data record' },
  annotations: { most: 1_000_000, what: 'annotations in a recording' },
  segments: { most: 100_000, what: 'segments in a recording' },
  tableBytes: { most: 256 * MIB, what: 'bytes in a table or sidecar, once inflated' },
  rows: { most: 5_000_000, what: 'rows' },
  rowLength: { most: MIB, what: 'characters in a row' },
  seizuresInBin: { most: 1000, what: 'seizures in one row' },
  seizures: { most: 1_000_000, what: 'seizures in a table' },
  matBytes: { most: 1024 * MIB, what: 'bytes in a .mat file, once inflated' },
  files: { most: 1_000_000, what: 'files in an import' },
} as const;

export function pastLimit(limit: keyof typeof LIMITS, place = ''): ProdromeError {
  const { most, what } = LIMITS[limit];
  return new ProdromeError('LIMIT_EXCEEDED', `${place}past the limit of ${most.toLocaleString('en')} ${what}.`);
}

export function checkLimit(limit: keyof typeof LIMITS, value: number, place = ''): void {
  if (value > LIMITS[limit].most) throw pastLimit(limit, `${place}${value.toLocaleString('en')} is `);
}
