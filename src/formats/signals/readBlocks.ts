import { type FileHandle, open } from 'node:fs/promises';
import { badFile } from '../faults.js';

/** Large enough that reads cost little, small enough to stay in the processor's cache. */
export const BLOCK_BYTES = 2 ** 20;

export async function readInto(file: FileHandle, target: Uint8Array, position: number): Promise<void> {
  for (let filled = 0; filled < target.length;) {
    const { bytesRead } = await file.read(target, filled, target.length - filled, position + filled);
    if (bytesRead === 0) throw badFile(`the file ends at byte ${position + filled}, before its data do.`);
    filled += bytesRead;
  }
}

/** The first bytes of a file; fewer if it is shorter. */
export async function readHead(path: string, length: number): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

/** Whole records, several at a time. Each block overwrites the one before it. */
export async function* readBlocks(
  path: string,
  from: number,
  recordBytes: number,
  recordCount: number,
): AsyncGenerator<Buffer> {
  const perBlock = Math.min(recordCount, Math.ceil(BLOCK_BYTES / recordBytes));
  const buffer = Buffer.from(new ArrayBuffer(perBlock * recordBytes));
  const file = await open(path);
  try {
    for (let first = 0; first < recordCount; first += perBlock) {
      const block = buffer.subarray(0, Math.min(perBlock, recordCount - first) * recordBytes);
      await readInto(file, block, from + first * recordBytes);
      yield block;
    }
  } finally {
    await file.close();
  }
}
