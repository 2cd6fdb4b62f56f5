import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listNamedFiles } from '../../src/store/files/namedFiles.js';

export const DAMAGES = {
  missing: (file) => rmSync(file),
  'cut short': (file) => truncateSync(file, 10),
  'changed in one bit': (file) => {
    const bytes = readFileSync(file);
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(file, bytes);
  },
};

/** Damages each stored file whose path matches, and gives their paths in the data folder. */
export async function damageFiles({ store, folder }, pattern, damage = DAMAGES['changed in one bit']) {
  const paths = (await listNamedFiles(store.sql)).map(({ path }) => path).filter((path) => pattern.test(path));
  if (paths.length === 0) throw new Error(`No stored file matches ${pattern}.`);
  for (const path of paths) damage(join(folder, path));
  return paths;
}
