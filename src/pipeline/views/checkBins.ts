import { ProdromeError } from '../../core/errors.js';

const MAX_BINS = 10_000;

export function checkBins(bins: number, from: number, to: number): void {
  if (bins < 1 || bins > MAX_BINS)
    throw new ProdromeError('BAD_USER_INPUT', `"bins" must be from 1 to ${MAX_BINS}, and is ${bins}.`, 'bins');
  if (!(to > from))
    throw new ProdromeError('BAD_USER_INPUT', 'The range is empty: its end must be after its start.', 'to');
}
