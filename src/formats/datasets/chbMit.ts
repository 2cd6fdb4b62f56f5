import type { ListedDataSet } from './listedSources.js';
import { type ChbFile, parseChbSummary } from './parseChbSummary.js';

/** The CHB-MIT Scalp EEG Database (Shoeb 2009). Its summaries give seizures in seconds from each file's start. */
export const chbMit: ListedDataSet<ChbFile> = {
  kind: 'chb-mit',
  listName: /^(chb\d+)[-_]summary\.txt$/i,
  signalName: /^(chb\d+)[a-z]?_\d+\+?\.edf$/i,
  codeOf: (code) => code.toLowerCase(),
  keyOf: (name) => name.toLowerCase(),
  parse: parseChbSummary,
  marksOf: ({ marks }) => marks,
};
