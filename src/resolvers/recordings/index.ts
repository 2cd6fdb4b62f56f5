import { ChannelResolver, PatientRecordingsResolver, RecordingResolver } from './RecordingResolver.js';

export const recordingResolvers = [RecordingResolver, ChannelResolver, PatientRecordingsResolver] as const;
