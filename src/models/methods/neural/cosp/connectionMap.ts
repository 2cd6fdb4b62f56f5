import { mean } from '../../../../core/summaries.js';
import type { Insight } from '../../../Insight.js';
import { bandsOf } from '../bands.js';
import type { WindowLayout } from '../windows/WindowLayout.js';
import { pairsOf } from './pairsOf.js';

const STRONGEST = 15;

/** The pairs of highest mean coherence in each band and state (Lu 2025, figure 5). */
export function connectionMap(
  { request: { channels }, frequencies }: WindowLayout,
  segments: Record<'interictal' | 'preictal', readonly Float32Array[]>,
): Insight {
  const pairs = pairsOf(channels);
  const maps = bandsOf(frequencies).flatMap(({ name, from, to }) =>
    Object.entries(segments).map(([state, rows]) => {
      const strengths = pairs.map((_, pair): [number, number] => {
        const start = pair * frequencies.length;
        return [pair, mean(rows.map((row) => mean(row.subarray(start + from, start + to))).filter(Number.isFinite))];
      });
      const ranked = strengths.filter(([, strength]) => Number.isFinite(strength)).sort(([, a], [, b]) => b - a);
      return { label: `${name}, ${state}`, strongest: new Map(ranked.slice(0, STRONGEST)) };
    }),
  );
  const shown = [...pairs.keys()].filter((pair) => maps.some(({ strongest }) => strongest.has(pair)));
  return {
    name: 'connections',
    title: 'Strongest connections',
    description: `The ${STRONGEST} channel pairs of highest mean coherence in each band and state, over training segments. Other pairs are empty.`,
    chart: 'HEATMAP',
    rows: { title: 'Band and state', labels: maps.map(({ label }) => label) },
    columns: {
      title: 'Channel pair',
      labels: shown.map((pair) => pairs[pair].map((channel) => channels[channel]).join('~')),
    },
    valueTitle: 'Mean coherence',
    values: maps.map(({ strongest }) => shown.map((pair) => strongest.get(pair) ?? null)),
  };
}
