import { type Kernels, rowAddress } from '../../signal/Kernels.js';
import type { EegWindow } from './EegWindow.js';

/** A copy of each channel's samples in uV, for kinds that are written without kernels. */
export function samplesOf(window: EegWindow, kernels: Kernels): Float64Array[] {
  const signal = window.read();
  return Array.from({ length: signal.channelCount }, (_, channel) =>
    kernels.doubles(rowAddress(signal, channel), signal.length).slice(),
  );
}
