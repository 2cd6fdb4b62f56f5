import { Float, Resolver, Root } from 'type-graphql';
import { Seizure } from '../../schema/seizure.js';
import { secondsOfSeizure } from '../../store/secondsOfSeizure.js';
import type { SeizureRow } from '../../store/seizures.js';
import { MayResolve } from '../decorators.js';

@Resolver(() => Seizure)
export class SeizureDurationResolver {
  @MayResolve(() => Float, 'How long it lasted, which may be known without a clock.')
  durationSeconds(@Root() seizure: SeizureRow): number | null {
    return secondsOfSeizure(seizure);
  }
}
