import type { Command } from 'commander';
import { readSettings, type Settings } from '../core/settings.js';
import type { Pipeline } from '../pipeline/Pipeline.js';

export function settingsOf(command: Command): Settings {
  const { data } = command.optsWithGlobals<{ data?: string }>();
  return readSettings({ ...process.env, ...(data === undefined ? {} : { PRODROME_DATA: data }) });
}

/** Opens the data folder for the length of a command. */
export async function withPipeline(command: Command, work: (pipeline: Pipeline) => Promise<void>): Promise<void> {
  const { Pipeline } = await import('../pipeline/Pipeline.js');
  const pipeline = await Pipeline.open(settingsOf(command));
  try {
    await work(pipeline);
  } finally {
    await pipeline.close();
  }
}
