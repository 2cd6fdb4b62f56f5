import { Float, ObjectType } from 'type-graphql';
import { Computed } from './computed.js';
import { Always, Maybe } from './fields.js';

@ObjectType({ description: 'One part of what an evaluation would compute.' })
export class EstimatePart {
  @Always(() => String, 'What is counted.') description!: string;
  @Always(() => Float, 'How many, over all the models.') count!: number;
  @Maybe(() => Float, 'Its likely time on one core; null where that is not known.') seconds!: number | null;
  @Maybe(() => Float, 'Its time if training never stops early.') longestSeconds!: number | null;
}

@ObjectType({
  description:
    'What an evaluation would compute, and roughly how long that takes. A worker times a few windows and training steps, and scales them up. Stored models and stages are not taken off.',
  implements: Computed,
})
export class Estimate extends Computed {}
