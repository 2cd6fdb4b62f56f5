import { Int, ObjectType } from 'type-graphql';
import { Always, Maybe } from './fields.js';

@ObjectType({ description: 'The patients who share the value of an attribute.' })
export class PatientGroup {
  @Maybe(() => String, 'Null for those without the attribute.') value!: string | null;
  @Always(() => Int, 'How many they are.') patientCount!: number;
  @Always(() => Int, 'Their seizures together.') seizureCount!: number;
}
