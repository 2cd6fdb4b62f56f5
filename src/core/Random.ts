import { digest } from './digest.js';

/** Seeded randomness (xoshiro128**). Stored results depend on this exact sequence. */
export class Random {
  private readonly state: Int32Array;
  private readonly seed: string;
  private spareNormal: number | null = null;

  constructor(seed: number | string) {
    this.seed = digest(seed);
    this.state = Int32Array.from([0, 8, 16, 24], (at) => parseInt(this.seed.slice(at, at + 8), 16));
  }

  /** An independent stream that does not depend on how much of this one was used. */
  fork(label: number | string): Random {
    return new Random(`${this.seed}/${label}`);
  }

  /** In [0, 1). */
  uniform(): number {
    const state = this.state;
    const scaled = Math.imul(state[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return (result >>> 0) / 2 ** 32;
  }

  /** In [0, limit). */
  integer(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = null;
    if (spare !== null) return spare;
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    const angle = 2 * Math.PI * this.uniform();
    this.spareNormal = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }

  poisson(mean: number): number {
    let count = 0;
    for (let time = -Math.log(1 - this.uniform()); time < mean; time -= Math.log(1 - this.uniform())) count++;
    return count;
  }

  /** In place. */
  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.integer(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }
}
