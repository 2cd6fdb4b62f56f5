import { ArgsType, Float, ID, Int, ObjectType } from 'type-graphql';
import { enumOf } from './enumOf.js';
import { Always, Maybe } from './fields.js';
import { connectionOf, type Direction, DirectionEnum, PageArgs } from './paging.js';
import { DateTime } from './scalars.js';

export const RecordingKindEnum = enumOf('RecordingKind', 'What a recording holds.', {
  EEG: 'Continuous signal.',
  COUNTS: 'Counts in bins of time.',
  CLIP: 'A labelled piece of EEG with no clock. Evaluations of clips list clip scores, not forecasts.',
});

export const ChannelRoleEnum = enumOf('ChannelRole', 'What a channel carries.', {
  EEG: 'EEG; it feeds signal features by default.',
  COUNT: 'Counts of interictal activity.',
  LONG_EPISODES: "An implant's long detections, which are kept apart from seizures.",
  OTHER: 'Anything else, such as ECG or a status channel.',
});

@ObjectType({ description: 'One series of samples or counts in a recording.' })
export class Channel {
  @Always(() => String, 'Unique in its recording.') name!: string;
  @Always(() => String, 'The normalised name, by which it is matched across recordings.') matchName!: string;
  @Always(() => ChannelRoleEnum, 'What it carries.') role!: string;
  @Maybe(() => String, 'Voltages are uV.') unit!: string | null;
  @Always(() => Float, 'In Hz.') sampleRate!: number;
  @Always(() => Float, 'Over all segments.') sampleCount!: number;
  @Always(() => Boolean, 'False where it is uncalibrated or marked bad; it then feeds no feature.') usable!: boolean;
}

@ArgsType()
export class SamplesArgs {
  @Maybe(() => Float, 'The index of the first sample, counted over all segments.', { defaultValue: 0 }) offset?:
    number | null;
  @Always(() => Int, 'How many, up to 1000000. Fewer come back past the end.') count!: number;
}

@ObjectType({ description: 'An unbroken stretch of time.', simpleResolvers: true })
export class Segment {
  @Maybe(() => DateTime, 'Null without a clock.') start!: number | null;
  @Maybe(() => DateTime, 'Null without a clock.') end!: number | null;
}

@ObjectType({ description: 'Something repaired, doubted or left out at import.', simpleResolvers: true })
export class Finding {
  @Always(() => String, 'Stable, for programs.') code!: string;
  @Always(() => String, 'For people.') message!: string;
}

@ObjectType({ description: 'The signal or counts of one imported source.' })
export class Recording {
  @Always(() => ID, 'Unique.') id!: string;
  @Always(() => RecordingKindEnum, 'What it holds.') kind!: string;
  @Always(() => String, 'The format it was read from.') format!: string;
  @Maybe(() => DateTime, 'Null where the source has no usable clock.') start!: number | null;
  @Maybe(() => DateTime, 'Null where the source has no usable clock.') end!: number | null;
  @Always(() => Boolean, 'False where its clock cannot be right; it then feeds no forecast.') clockTrusted!: boolean;
  @Always(() => Boolean, 'False where only sidecars were imported.') hasSignal!: boolean;
  @Always(() => [Finding], 'What was repaired, doubted or left out at import.') findings!: Finding[];
}

export const RecordingConnection = connectionOf('Recording', () => Recording);

@ArgsType()
export class TimeListArgs extends PageArgs {
  @Maybe(() => DateTime, 'Only from this instant on.') from?: number | null;
  @Maybe(() => DateTime, 'Only before this instant.') to?: number | null;
  @Maybe(() => DirectionEnum, 'Of time. Default: ASC.') direction?: Direction | null;
}

@ArgsType()
export class RecordingListArgs extends TimeListArgs {
  @Maybe(() => RecordingKindEnum, 'Only this kind.') kind?: string | null;
}

@ObjectType({ description: "A note in a recording, in its source's words.", simpleResolvers: true })
export class Annotation {
  @Maybe(() => DateTime, 'Null where the recording has no clock.') onset!: number | null;
  @Always(() => Float, "From the recording's first sample, gaps included.") secondsIntoRecording!: number;
  @Maybe(() => Float, 'Null where none is given.') durationSeconds!: number | null;
  @Always(() => String, 'As written.') text!: string;
}

export const AnnotationConnection = connectionOf('Annotation', () => Annotation);

@ArgsType()
export class AnnotationListArgs extends PageArgs {
  @Maybe(() => String, 'Only those whose text holds this, in any case.') search?: string | null;
}
