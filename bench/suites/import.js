// EDF import through the real command, on simulated EEG: speed with start-up included, stored size and peak memory.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeEdf } from '../../dist/formats/edf/writeEdf.js';
import { simulateEeg } from '../../dist/simulation/simulateEeg.js';
import { prodrome, scratchFolder } from '../support/product.js';
import { report } from '../support/report.js';

const USAGE = `process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))`;
const NODE_OPTIONS = `--import=data:text/javascript;base64,${btoa(USAGE)}`;

/** Simulating costs more than importing, so a long recording repeats its first minutes. */
function eeg({ hours, channels, sampleRate, minutes = 2 }) {
  const common = { code: 'p', seed: 1, channels, sampleRate, change: null };
  const chunks = [...simulateEeg({ ...common, hours: minutes / 60 }).recording.samples()];
  const draft = simulateEeg({ ...common, hours });
  const samples = () => Array.from({ length: hours * 60 }, (_, minute) => chunks[minute % minutes]);
  return { ...draft, recording: { ...draft.recording, samples } };
}

async function importOf(shape) {
  const folder = scratchFolder();
  const [file, data] = [join(folder, 'p.edf'), join(folder, 'data')];
  await writeEdf(file, eeg(shape));
  const usage = JSON.parse((await prodrome(data, ['import', file], { NODE_OPTIONS })).trim().split('\n').at(-1));
  const stored = readdirSync(join(data, 'facts'), { recursive: true }).map(
    (name) => statSync(join(data, 'facts', name)).size,
  );
  const result = {
    speed: (shape.hours * 3600 * shape.sampleRate * shape.channels) / (usage.userCPUTime + usage.systemCPUTime),
    size: stored.reduce((sum, bytes) => sum + bytes) / statSync(file).size,
    peak: (usage.maxRSS * 1024) / 1e6,
  };
  rmSync(folder, { recursive: true });
  return result;
}

const hour = await importOf({ hours: 1, channels: 16, sampleRate: 400, minutes: 60 });
report('An hour of 16 channels, stored size over EDF size', hour.size, '', { atMost: 1 });
const night = await importOf({ hours: 10, channels: 16, sampleRate: 400 });
report('10 h of 16 channels at 400 Hz, a core', night.speed, 'M samples/s', { atLeast: 20 });
report('10 h of 16 channels at 400 Hz, peak memory', night.peak, 'MB', { atMost: 500 });

const short = await importOf({ hours: 10, channels: 4, sampleRate: 256 });
const long = await importOf({ hours: 100, channels: 4, sampleRate: 256 });
report('10 h of 4 channels at 256 Hz, peak memory', short.peak, 'MB', { atMost: 500 });
report('100 h of the same, peak memory', long.peak, 'MB', { atMost: 500 });
report('100 h over 10 h', long.peak / short.peak, '', { atMost: 1.1 });

const wide = await importOf({ hours: 0.5, channels: 256, sampleRate: 512 });
report('30 min of 256 channels at 512 Hz, a core', wide.speed, 'M samples/s');
report('30 min of 256 channels at 512 Hz, peak memory', wide.peak, 'MB', { atMost: 500 });
