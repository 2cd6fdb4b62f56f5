import { type Examples, filterExamples } from '../../../../evaluation/examples.js';
import type { PatientHistory } from '../../../PatientHistory.js';
import { readWindows } from './readWindows.js';
import type { WindowLayout } from './WindowLayout.js';

/** Labelled windows, by their ends. Those that fit in a budget stay in memory; the rest are read for each batch. */
export class WindowSample {
  private constructor(
    private readonly history: PatientHistory,
    private readonly layout: WindowLayout,
    private readonly held: ReadonlyMap<number, Float32Array>,
    readonly examples: Examples,
  ) {}

  /** Reads each candidate once, and keeps those that `admit` takes. */
  static async read(
    history: PatientHistory,
    layout: WindowLayout,
    candidates: Examples,
    options: { readonly bytes: number; admit(row: Float32Array): boolean; progress(share: number): void },
  ): Promise<WindowSample> {
    const [held, admitted] = [new Map<number, Float32Array>(), new Set<number>()];
    for await (const { first, rows } of readWindows(history, layout, candidates.times)) {
      rows.forEach((row, index) => {
        if (!options.admit(row)) return;
        admitted.add(candidates.times[first + index]);
        if ((held.size + 1) * row.byteLength <= options.bytes) held.set(candidates.times[first + index], row.slice());
      });
      options.progress((first + rows.length) / candidates.times.length);
    }
    return new WindowSample(
      history,
      layout,
      held,
      filterExamples(candidates, (end) => admitted.has(end)),
    );
  }

  /** The windows with these ends, unscaled. */
  async rows(ends: readonly number[]): Promise<Float32Array[]> {
    const absent = Float64Array.from(new Set(ends.filter((end) => !this.held.has(end)))).sort();
    const fetched = new Map<number, Float32Array>();
    for await (const { first, rows } of readWindows(this.history, this.layout, absent)) {
      rows.forEach((row, index) => fetched.set(absent[first + index], row));
    }
    return ends.map((end) => (this.held.get(end) ?? fetched.get(end)) as Float32Array);
  }
}
