import { type GraphQLResolveInfo, Kind, type SelectionSetNode } from 'graphql';
import { LimitExceeded } from '../../core/errors.js';

const SCALARS_PER_FIELD = 5;

function fieldCount({ selections }: SelectionSetNode, fragments: GraphQLResolveInfo['fragments']): number {
  return selections.reduce((count, selection) => {
    if (selection.kind === Kind.FIELD) return count + 1;
    const { selectionSet } = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value];
    return count + fieldCount(selectionSet, fragments);
  }, 0);
}

/** Counts what a response really holds. A document's cost cannot: it does not know how long the lists are. */
export class ResultBudget {
  private spent = 0;
  refusal: LimitExceeded | undefined;

  constructor(private readonly limit: number) {}

  check(): void {
    if (this.refusal) throw this.refusal;
  }

  spend(list: unknown, { fieldNodes, fragments }: GraphQLResolveInfo): unknown {
    if (!Array.isArray(list)) return list;
    for (const { selectionSet } of fieldNodes)
      this.spent += list.length * (selectionSet ? fieldCount(selectionSet, fragments) : 1 / SCALARS_PER_FIELD);
    if (this.spent > this.limit) {
      this.refusal ??= new LimitExceeded(
        'PRODROME_MAX_RESULT_FIELDS',
        `The response would cost more than the result size limit of ${this.limit} fields`,
        'Ask for smaller pages, or download the table.',
      );
    }
    this.check();
    return list;
  }

  /** For the next event of a subscription. */
  renew(): void {
    this.spent = 0;
    this.refusal = undefined;
  }
}
