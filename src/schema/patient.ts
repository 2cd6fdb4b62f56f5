import { ArgsType, ID, InputType, Int, ObjectType } from 'type-graphql';
import { enumOf } from './enumOf.js';
import { Always, Maybe } from './fields.js';
import { connectionOf, type Direction, DirectionEnum, PageArgs } from './paging.js';
import { Payload } from './payload.js';
import { DateTime, Json } from './scalars.js';

@ObjectType({ description: 'A person with epilepsy, known by a pseudonym, or a simulation of one.' })
export class Patient {
  @Always(() => ID, 'Stays the same when the code changes.') id!: string;
  @Always(() => String, 'The pseudonym. Names and birth dates are never stored.') code!: string;
  @Always(() => String, 'The IANA zone for clock features, midnight, and times written without an offset.')
  timeZone!: string;
  @Always(() => Boolean, 'True for a simulated patient, whose figures say nothing of accuracy on people.')
  simulated!: boolean;
  @Maybe(() => DateTime, 'When the recording device was implanted.') implantedAt!: number | null;
  @Maybe(() => DateTime, 'The start of the data on the clock.') dataStart!: number | null;
  @Maybe(() => DateTime, 'The end of the data on the clock.') dataEnd!: number | null;
  @Always(() => Boolean, 'Whether there is continuous EEG.') hasEeg!: boolean;
  @Always(() => Boolean, 'Whether there are counts.') hasCounts!: boolean;
  @Always(() => Boolean, 'Whether there are EEG clips.') hasClips!: boolean;
}

export const PatientConnection = connectionOf('Patient', () => Patient);

@InputType({ description: 'Patients who meet every condition given.' })
export class PatientFilter {
  @Maybe(() => String, 'Part of the code, in any case.') search?: string | null;
  @Maybe(() => [String], 'One of these codes.') codes?: string[] | null;
  @Maybe(() => Boolean, 'Simulated or not.') simulated?: boolean | null;
  @Maybe(() => Boolean, 'With continuous EEG or without.') hasEeg?: boolean | null;
  @Maybe(() => Boolean, 'With counts or without.') hasCounts?: boolean | null;
  @Maybe(() => Int, 'At least this many seizures.') minSeizures?: number | null;
  @Maybe(() => Json, 'Attribute names, each with the value, or a list of the values, to match.') attributes?: unknown;
}

export const PatientOrderEnum = enumOf('PatientOrder', 'What patients are ordered by.', {
  CODE: 'The code, with numbers in numeric order.',
  SEIZURE_COUNT: 'The number of seizures.',
  DATA_END: 'The end of the data.',
});

@ArgsType()
export class PatientListArgs extends PageArgs {
  @Maybe(() => PatientFilter, 'Which patients to list.') filter?: PatientFilter | null;
  @Maybe(() => PatientOrderEnum, 'Default: CODE.') orderBy?: keyof typeof PatientOrderEnum | null;
  @Maybe(() => DirectionEnum, 'Default: ASC.') direction?: Direction | null;
}

@ArgsType()
class PatientFieldArgs {
  @Maybe(() => String, 'An IANA zone. A new patient has UTC by default. Stored instants do not move when it changes.')
  timeZone?: string | null;
  @Maybe(() => DateTime, 'When the recording device was implanted.') implantedAt?: number | null;
  @Maybe(() => Json, 'Texts, numbers and booleans by name, merged into those stored; null removes one.')
  attributes?: Record<string, unknown> | null;
}

@ArgsType()
export class PatientCreateArgs extends PatientFieldArgs {
  @Always(() => String, 'A pseudonym, never a name.') code!: string;
  @Maybe(() => String, 'A cohort to join, created if it is new.') cohort?: string | null;
}

@ArgsType()
export class PatientUpdateArgs extends PatientFieldArgs {
  @Always(() => String, 'The code of the patient to change.') code!: string;
  @Maybe(() => String, 'The code to use from now on.') newCode?: string | null;
}

@ObjectType({ description: 'The result of changing a patient.' })
export class PatientPayload extends Payload {
  @Maybe(() => Patient, 'The patient as changed.') patient!: Patient | null;
}

@ObjectType({ description: 'The result of deleting a patient.' })
export class PatientDeletePayload extends Payload {
  @Maybe(() => ID, 'The id that the patient had.') deletedId!: string | null;
}
