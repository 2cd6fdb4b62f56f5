import { type Interval, intersect, subtract, union } from '../../../core/intervals.js';
import { partitionPoint } from '../../../core/sorted.js';
import { type ArtifactRow, findArtifactsBetween, touchArtifacts } from '../../../store/artifacts.js';
import type { Store } from '../../../store/Store.js';
import type { WindowRuns } from '../WindowGrid.js';
import { type BlockSpec, type BlockSummary, keyFrom, LONGEST_BLOCK, type Series } from './Series.js';

export interface Want {
  readonly series: Series;
  readonly windows: WindowRuns;
}

/** A stored block, and the windows to take from it. No window is taken from two. */
export interface Piece {
  readonly key: string;
  readonly summary: BlockSummary;
  readonly held: WindowRuns;
  readonly taken: WindowRuns;
}

export interface Found extends Want {
  readonly pieces: readonly Piece[];
  /** The windows that have data, and are not stored. */
  readonly missing: WindowRuns;
}

function piecesOf({ series, windows }: Want, artifacts: readonly ArtifactRow[]): Piece[] {
  const runs = artifacts.flatMap(({ key, spec, summary }) => {
    const held = (JSON.parse(spec) as BlockSpec).windows;
    // Blocks made from data that have changed since stay until they are evicted.
    if (summary === null || series.taskFor(held).key !== key) return [];
    const piece = { key, summary: JSON.parse(summary) as BlockSummary, held, taken: [] as Interval[] };
    return held.map((run) => ({ ...run, piece }));
  });
  let [reached, wanted] = [-Infinity, 0];
  for (const { start, end, piece } of runs.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const from = Math.max(start, reached);
    while (wanted < windows.length && windows[wanted].end <= from) wanted++;
    for (let at = wanted; from < end && at < windows.length && windows[at].start < end; at++) {
      piece.taken.push({ start: Math.max(from, windows[at].start), end: Math.min(end, windows[at].end) });
    }
    reached = Math.max(reached, end);
  }
  return [...new Set(runs.map(({ piece }) => piece))].filter(({ taken }) => taken.length > 0);
}

/** What is stored of each want, in one look at the catalogue. Blocks may hold any windows, however they were asked for. */
export async function findBlocks(store: Store, wants: readonly Want[]): Promise<Found[]> {
  const ranges = wants.map(({ series, windows }) => {
    const last = windows.at(-1);
    return last && { gte: keyFrom(series, windows[0].start - LONGEST_BLOCK), lt: keyFrom(series, last.end) };
  });
  const rows = await findArtifactsBetween(
    store,
    ranges.flatMap((range) => range ?? []),
  );
  const artifacts = [...new Map(rows.map((row) => [row.key, row])).values()].sort((a, b) => (a.key < b.key ? -1 : 1));
  const indexOf = (key: string): number => partitionPoint(artifacts.length, (at) => artifacts[at].key < key);

  const found = wants.map((want, at): Found => {
    const [{ series, windows }, range] = [want, ranges[at]];
    const pieces = range ? piecesOf(want, artifacts.slice(indexOf(range.gte), indexOf(range.lt))) : [];
    const withData = intersect(windows, union(series.coverage.map((span) => series.grid.touching(span))));
    return { ...want, pieces, missing: subtract(withData, union(pieces.flatMap(({ taken }) => taken))) };
  });
  await touchArtifacts(
    store,
    found.flatMap(({ pieces }) => pieces.map(({ key }) => artifacts[indexOf(key)])),
  );
  return found;
}
