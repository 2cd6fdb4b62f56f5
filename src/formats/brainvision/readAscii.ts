import type { SampleChunk } from '../../core/drafts.js';
import { badFile, quoted } from '../faults.js';
import { readText } from '../text/decodeText.js';

/** The samples of a text export, whole: a line for each sample, or where it is vectorised, for each channel. */
export async function readAscii(
  path: string,
  infos: ReadonlyMap<string, string> | undefined,
  { channelCount, isVectorised }: { channelCount: number; isVectorised: boolean },
): Promise<SampleChunk> {
  const [skipLines, skipColumns] = ['skiplines', 'skipcolumns'].map((key) => Math.max(0, Number(infos?.get(key)) || 0));
  const hasCommas = infos?.get('decimalsymbol') === ',';
  const cellsOf = (line: string): string[] =>
    (hasCommas ? line.replaceAll(',', '.') : line)
      .split(/[\s,;]+/)
      .filter(Boolean)
      .slice(skipColumns);
  const text = (await readText(path)).trimEnd();
  const lines = text.split('\n').slice(skipLines);
  const sampleCount = isVectorised ? cellsOf(lines.at(0) ?? '').length : lines.length;
  if (sampleCount === 0 || sampleCount * channelCount > text.length || (isVectorised && lines.length !== channelCount))
    throw badFile(`the data file does not hold the values of ${channelCount} channels.`);
  const channels = Array.from({ length: channelCount }, () => new Float64Array(sampleCount));
  const width = isVectorised ? sampleCount : channelCount;
  lines.forEach((line, row) => {
    const cells = cellsOf(line);
    const place = `line ${skipLines + row + 1} of the data file`;
    if (cells.length !== width) throw badFile(`${place} has ${cells.length} values, where ${width} belong.`);
    cells.forEach((cell, column) => {
      const value = Number(cell);
      if (!Number.isFinite(value) && !/^nan$/i.test(cell)) throw badFile(`${place}: ${quoted(cell)} is no number.`);
      channels[isVectorised ? row : column][isVectorised ? column : row] = value;
    });
  });
  return channels;
}
