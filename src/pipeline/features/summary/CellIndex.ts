import { setImmediate as breathe } from 'node:timers/promises';
import type { NamedColumns } from '../../../store/arrays/Arrays.js';
import type { Found } from '../blocks/findBlocks.js';
import { type Move, rowIn } from '../blocks/readBlocks.js';
import type { BlockSummary } from '../blocks/Series.js';
import type { Label } from './windowLabels.js';

/** How one set's columns go into a summary. */
export interface ColumnRoute {
  movesOf(summary: BlockSummary): readonly Move[];
  /** For each column of the set, its column in the summary, or -1. */
  readonly targets: readonly number[];
}

/** Says, in tables of numbers, which group each stored row and which column each stored position belongs to. */
export class CellIndex {
  readonly paths: string[] = [];
  /** Each group's labels. */
  readonly groups: (readonly number[])[] = [];
  private readonly groupOf = new Map<string, number>();
  private readonly files = { width: [] as number[], mapping: [] as number[] };
  private readonly windows = { file: [] as number[], row: [] as number[], grp: [] as number[] };
  private readonly picks: { mapping: number; position: number; target: number }[] = [];
  private readonly mappings = new Map<ColumnRoute, Map<string, number>>();
  private mappingCount = 0;

  async add({ series, pieces }: Found, route: ColumnRoute, labels: readonly Label[]): Promise<void> {
    let group = -1;
    for (const { summary, held, taken } of pieces.filter((piece) => piece.summary.width > 0)) {
      const [file, rowOf] = [this.paths.push(summary.path) - 1, rowIn(held)];
      this.files.width.push(summary.width);
      this.files.mapping.push(this.mappingOf(route, summary));
      for (const { start, end } of taken) {
        for (let number = start, row = rowOf(start); number < end; number++, row++) {
          const window = series.grid.at(number);
          const own = labels.map((label) => label(window));
          if (own.some(Number.isNaN)) continue;
          if (group < 0 || own.some((label, at) => label !== this.groups[group][at])) group = this.groupFor(own);
          this.windows.file.push(file);
          this.windows.row.push(row);
          this.windows.grp.push(group);
        }
      }
      // This runs where requests are served.
      await breathe();
    }
  }

  /** How many values each column of the summary has at most. */
  valueCounts(columnCount: number): number[] {
    const [rows, counts] = [new Array<number>(this.mappingCount).fill(0), new Array<number>(columnCount).fill(0)];
    for (const file of this.windows.file) rows[this.files.mapping[file]]++;
    for (const { mapping, target } of this.picks) counts[target] += rows[mapping];
    return counts;
  }

  /** `files`, `windows`, and `picks` for the summary's columns from one up to another. */
  tables(from: number, to: number): Record<string, NamedColumns> {
    const integers = (table: Record<string, number[]>): NamedColumns =>
      Object.fromEntries(Object.entries(table).map(([name, values]) => [name, Int32Array.from(values)]));
    const picks = this.picks.filter(({ target }) => target >= from && target < to);
    const [mapping, position, target] = (['mapping', 'position', 'target'] as const).map((name) =>
      picks.map((pick) => pick[name]),
    );
    return {
      files: integers({ file: [...this.paths.keys()], ...this.files }),
      windows: integers(this.windows),
      picks: integers({ mapping, position, target }),
    };
  }

  private groupFor(labels: readonly number[]): number {
    const key = labels.join();
    if (!this.groupOf.has(key)) this.groupOf.set(key, this.groups.push(labels) - 1);
    return this.groupOf.get(key) as number;
  }

  private mappingOf(route: ColumnRoute, summary: BlockSummary): number {
    const [known, key] = [this.mappings.get(route) ?? new Map<string, number>(), JSON.stringify(summary.shape ?? null)];
    this.mappings.set(route, known);
    if (known.has(key)) return known.get(key) as number;
    const mapping = this.mappingCount++;
    known.set(key, mapping);
    for (const { from, to, width } of route.movesOf(summary)) {
      for (let at = 0; at < width; at++) {
        if (route.targets[to + at] >= 0)
          this.picks.push({ mapping, position: from + at, target: route.targets[to + at] });
      }
    }
    return mapping;
  }
}
