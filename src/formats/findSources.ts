import { readEdf } from './edf/readEdf.js';
import { type Entry, type FileTree, stemOf } from './FileTree.js';
import { signalDraft } from './signals/signalDraft.js';
import type { Source } from './Source.js';
import { readCountTable } from './tables/readCountTable.js';

export async function findSources(entries: readonly Entry[], _tree: FileTree): Promise<Source[]> {
  return entries.flatMap(({ path }): Source[] =>
    /\.csv$/i.test(path)
      ? [
          {
            path,
            read: async ({ options }) => [
              await readCountTable(path, options.patient ?? stemOf(path), options.timeZone ?? 'UTC'),
            ],
          },
        ]
      : /\.[eb]df$/i.test(path)
        ? [
            {
              path,
              read: async (context) => [await signalDraft(await readEdf(path), { patientCode: stemOf(path) }, context)],
            },
          ]
        : [],
  );
}
