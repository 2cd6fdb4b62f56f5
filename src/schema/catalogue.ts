import { ObjectType } from 'type-graphql';
import { Always, Maybe } from './fields.js';
import { Duration } from './scalars.js';

@ObjectType({ description: 'A way of forecasting seizures.' })
export class Method {
  @Always(() => String, 'For ModelSpec.method.') name!: string;
  @Always(() => String, 'What it does.') description!: string;
  @Maybe(() => String, 'The paper it comes from.') citation!: string | null;
  @Always(() => String, 'The preset it runs under unless another is named.') defaultProtocol!: string;
  @Always(() => String, 'The data it cannot do without: seizures, counts or eeg.') needs!: string;
  @Always(() => [String], 'Where it differs from its paper.') departures!: string[];
}

@ObjectType({ description: 'A family of features.' })
export class FeatureKind {
  @Always(() => String, 'For FeatureSpec.kind.') name!: string;
  @Always(() => String, 'What it measures.') description!: string;
  @Always(() => Duration, 'The window unless another is given.') defaultWindow!: number;
}
