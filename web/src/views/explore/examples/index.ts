import card from './card.graphql';
import catalogue from './catalogue.graphql';
import compare from './compare.graphql';
import cycles from './cycles.graphql';
import evaluation from './evaluation.graphql';
import explain from './explain.graphql';
import features from './features.graphql';
import hours from './hours.graphql';
import risk from './risk.graphql';
import seizures from './seizures.graphql';
import sweep from './sweep.graphql';

export const EXAMPLES: Record<string, string> = {
  risk,
  explain,
  compare,
  evaluation,
  card,
  sweep,
  seizures,
  cycles,
  features,
  hours,
  catalogue,
};

/** An example's first line is a comment that names it. */
export function titleOf(query: string): string {
  return query.slice('# '.length, query.indexOf('\n'));
}
