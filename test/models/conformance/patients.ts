import { DAY, HOUR, MINUTE, SECOND } from '../../../src/core/duration.js';
import { SIMULATION_START, simulateCounts } from '../../../src/simulation/simulateCounts.js';
import { simulateEeg } from '../../../src/simulation/simulateEeg.js';

/** The first's seizures known by `turn`, then the second's. */
function splicedSeizures(first, second, turn) {
  return [
    ...first.seizures.filter(({ onset }) => onset < turn),
    ...second.seizures.filter(({ onset }) => onset >= turn),
  ];
}

/**
 * A scene is a patient, a twin whose data all differ from `turn` on, and a patient with too little data, with a
 * protocol whose test period starts before the turn.
 */
export function countsScene({ days = 240, protocol = { preset: 'daily' }, ...options } = {}) {
  const [testFrom, turn] = [0.7, 0.85].map((share) => SIMULATION_START + Math.round(days * share) * DAY);
  const simulate = (seed, more) => simulateCounts({ code: 'patient', seed, days, ...options, ...more });
  const [patient, twin] = [simulate(1), simulate(2, { code: 'twin' })];
  const shared = (turn - SIMULATION_START) / HOUR;
  twin.recording.counts.channels.forEach(({ values }, index) =>
    values.set(patient.recording.counts.channels[index].values.subarray(0, shared)),
  );
  return {
    turn,
    protocol: { ...protocol, testFrom: new Date(testFrom).toISOString() },
    drafts: [
      patient,
      { ...twin, seizures: splicedSeizures(patient, twin, turn) },
      simulate(3, { code: 'sparse', days: 0.5 }),
    ],
  };
}

const SHORT_PROTOCOL = { preset: 'minutes', leadTime: '1m', window: '5m', leadGap: '10m', postictal: '2m' };

function* splicedSamples(first, second, sharedSamples) {
  const others = second.recording.samples();
  let left = sharedSamples;
  for (const chunk of first.recording.samples()) {
    const other = others.next().value;
    other.forEach((samples, channel) => samples.set(chunk[channel].subarray(0, Math.max(0, left))));
    left -= chunk[0].length;
    yield other;
  }
}

export function eegScene({ hours = 5, seizureEvery = 22 * MINUTE, protocol = SHORT_PROTOCOL, ...options } = {}) {
  const [testFrom, turn] = [0.7, 0.85].map((share) => SIMULATION_START + Math.round(hours * 60 * share) * MINUTE);
  const onsetsFrom = (first) =>
    Array.from(
      { length: Math.floor((hours * HOUR) / seizureEvery) - 1 },
      (_, index) => SIMULATION_START + (first + index) * seizureEvery + (index % 3) * 47 * SECOND,
    );
  const common = {
    hours,
    channels: 4,
    sampleRate: 200,
    change: { kind: 'all', lead: 7 * MINUTE, strength: 1 },
    ...options,
  };
  const patient = simulateEeg({ ...common, code: 'patient', seed: 1, onsets: onsetsFrom(1) });
  const twin = simulateEeg({ ...common, code: 'twin', seed: 2, onsets: onsetsFrom(1.5) });
  const recordedByTurn = patient.recording.segments.reduce(
    (sum, { onset, duration }) => sum + Math.max(0, Math.min(duration, turn - patient.recording.start - onset)),
    0,
  );
  const samples = () => splicedSamples(patient, twin, Math.round((recordedByTurn / SECOND) * common.sampleRate));
  return {
    turn,
    protocol: { ...protocol, testFrom: new Date(testFrom).toISOString() },
    drafts: [
      patient,
      { ...twin, seizures: splicedSeizures(patient, twin, turn), recording: { ...twin.recording, samples } },
      simulateEeg({ ...common, code: 'sparse', seed: 3, hours: 0.1, duty: undefined, onsets: [] }),
    ],
  };
}
