import { ImportResolver } from './ImportResolver.js';
import { OverviewResolver } from './OverviewResolver.js';
import { CohortGroupsResolver, PatientGroupResolver } from './PatientGroupResolver.js';
import { ChannelResolver, PatientRecordingsResolver, RecordingResolver } from './RecordingResolver.js';
import { SeizureDurationResolver } from './SeizureDurationResolver.js';
import { PatientWaveformResolver, RecordingWaveformResolver } from './WaveformResolver.js';

export const recordingResolvers = [
  RecordingResolver,
  ChannelResolver,
  PatientRecordingsResolver,
  RecordingWaveformResolver,
  PatientWaveformResolver,
  OverviewResolver,
  PatientGroupResolver,
  CohortGroupsResolver,
  ImportResolver,
  SeizureDurationResolver,
] as const;
