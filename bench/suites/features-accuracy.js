// Every kind of EEG feature on real recordings, through the command line, against MNE, NumPy and SciPy in float64.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { featureKinds } from '../../dist/features/featureKinds.js';
import { prodrome, scratchFolder, serve, sharedData } from '../support/product.js';
import { python } from '../support/python.js';
import { report } from '../support/report.js';

/** With the window, in seconds, and how many windows to take. */
const FILES = [
  ['test.edf', 3, 2],
  ['test.bdf', 1, 1],
  ['test.vhdr', 3, 1],
  ['MB0400FU.EDF', 10, 2],
  ['multiple_annotation_chans.bdf', 20, 6],
  ['test_edf_overlapping_annotations.edf', 60, 2],
];
const CHANNELS = 6;
const NEEDS_TWO_SECONDS = /power-correlation|eigenvalues|coherence/;
const kinds = featureKinds.all().flatMap(({ name, source }) => (source === 'eeg' ? name : []));

const [formats, folder] = [sharedData('formats'), scratchFolder()];
for (const [index, [name]] of FILES.entries())
  await prodrome(folder, ['import', join(formats, name), '--patient', `p${index}`]);
const server = await serve(folder);
const files = [];
for (const [index, [name, window, count]] of FILES.entries()) {
  const ask = async (field) => (await server.query(`{ patient(code: "p${index}") { it: ${field} } }`)).patient.it;
  const { nodes } = await ask('recordings { nodes { start channels { name unit role } } }');
  const [{ start, channels }] = nodes;
  const chosen = channels.filter(({ unit, role }) => unit === 'uV' && role === 'EEG').slice(0, CHANNELS);
  const rows = {};
  let skipped = 0;
  for (const kind of kinds.filter((one) => window >= 2 || !NEEDS_TWO_SECONDS.test(one))) {
    const spec = `kind: "${kind}", window: "${window}s", channels: ${JSON.stringify(chosen.map((one) => one.name))}`;
    const set = await ask(
      `featureSet(spec: { ${spec} }, wait: "2m") { reason rows(first: ${count}) { nodes { start values } } }`,
    );
    if (!set.rows?.nodes.length) throw new Error(`${name} gave no ${kind}: ${set.reason}`);
    rows[kind] = set.rows.nodes.map(({ values }) => values);
    skipped = (Date.parse(set.rows.nodes[0].start) - Date.parse(start)) / 1000 || 0;
  }
  files.push({ path: join(formats, name), indexes: chosen.map((one) => channels.indexOf(one)), window, skipped, rows });
}
await server.stop();

writeFileSync(join(folder, 'ours.json'), JSON.stringify(files));
const worst = python('mne', ['bench/suites/features-accuracy.py', join(folder, 'ours.json')]);
for (const [kind, [count, error, file]] of Object.entries(worst ?? {})) {
  report(`${kind}: worst of ${count} (${file})`.slice(0, 64), error, '', { atMost: 1e-4 });
}
