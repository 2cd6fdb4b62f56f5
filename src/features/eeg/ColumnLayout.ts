import type { FeatureColumn, FeatureSpec } from '../../core/featureTable.js';
import type { EegKind, Measure } from '../FeatureKind.js';
import { type Derivation, nameOf } from './montage.js';

/** With a spec, all that the columns depend on. */
export interface LayoutShape {
  readonly channels: readonly Derivation[];
  /** The highest rate that each is used at. */
  readonly rates: readonly number[];
}

/** Where the measures of one channel, pair or whole lie in a row. */
export interface Slot {
  readonly offset: number;
  readonly width: number;
}

/** The columns of a kind of EEG feature: by channel (pairs: first channel, then second), then by measure. */
export class ColumnLayout {
  readonly width: number;
  readonly names: readonly string[];
  private readonly indexOf: Map<string, number>;
  private readonly measures: Measure[][];
  private readonly wholes: readonly string[];
  private readonly offsets = [0];

  constructor(
    readonly kind: EegKind,
    readonly spec: FeatureSpec,
    readonly shape: LayoutShape,
  ) {
    const count = shape.channels.length;
    const byRate = new Map([...new Set(shape.rates)].map((rate) => [rate, kind.measures(spec, rate, count)]));
    this.names = shape.channels.map((derivation) => nameOf(derivation));
    this.indexOf = new Map(this.names.map((name, index) => [name, index]));
    this.measures = shape.rates.map((rate) => byRate.get(rate) as Measure[]);
    this.wholes = typeof kind.of === 'object' ? kind.of.wholes(spec) : [];
    for (const { length } of this.measures) this.offsets.push(this.offsets[this.offsets.length - 1] + length);
    const units = kind.of === 'pair' ? (count * (count - 1)) / 2 : this.wholes.length;
    this.width = kind.of === 'channel' ? this.offsets[count] : units * (this.measures[0]?.length ?? 0);
  }

  /** The slot of each channel, pair or whole that these channels give, in their order; of no width if it has none. */
  slotsOf(names: readonly string[]): Slot[] {
    const none = { offset: 0, width: 0 };
    const indexes = names.map((name) => this.indexOf.get(name) ?? -1);
    if (this.kind.of === 'channel') {
      return indexes.map((at) => (at < 0 ? none : { offset: this.offsets[at], width: this.measures[at].length }));
    }
    const width = this.measures[0]?.length ?? 0;
    if (this.kind.of !== 'pair') return this.wholes.map((_, whole) => ({ offset: whole * width, width }));
    return indexes.flatMap((one, at) =>
      indexes.slice(at + 1).map((other) => {
        const [first, second] = [Math.min(one, other), Math.max(one, other)];
        const pair = first * this.names.length - (first * (first + 1)) / 2 + second - first - 1;
        return first < 0 ? none : { offset: pair * width, width };
      }),
    );
  }

  /** `label` gives the name to show for a recorded channel. */
  columns(label?: (channel: string) => string): FeatureColumn[] {
    const labels = this.shape.channels.map((derivation) => nameOf(derivation, label));
    const describe = (
      subject: string,
      channels: readonly string[],
      measures: readonly Measure[] = [],
    ): FeatureColumn[] => measures.map((measure) => ({ ...measure, name: `${subject} ${measure.name}`, channels }));
    if (this.kind.of === 'channel') return labels.flatMap((name, at) => describe(name, [name], this.measures[at]));
    if (this.kind.of !== 'pair') return this.wholes.flatMap((whole) => describe(whole, [], this.measures[0]));
    return labels.flatMap((first, at) =>
      labels.slice(at + 1).flatMap((second) => describe(`${first}~${second}`, [first, second], this.measures[0])),
    );
  }
}
