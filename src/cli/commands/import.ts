import type { Command } from 'commander';
import { checkTimeZone } from '../../core/LocalClock.js';
import type { ImportOptions } from '../../pipeline/import/importPaths.js';
import { withPipeline } from '../withPipeline.js';

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .description('import files or folders; the format is detected')
    .argument('<path...>')
    .option('--patient <code>', "the patient (default: from the data set, else the file's name)")
    .option('--cohort <name>', 'a cohort for the patients to join')
    .option('--time-zone <zone>', 'the IANA zone of times written without an offset', checkTimeZone)
    .action((paths: string[], options: ImportOptions, command: Command) =>
      withPipeline(command, async ({ store }) => {
        const { importPaths } = await import('../../pipeline/import/importPaths.js');
        for await (const report of importPaths(store, paths, options)) {
          if ('error' in report) {
            console.error(`error: ${report.error.message}`);
            process.exitCode = 1;
          } else
            console.log(
              `${report.path}: ${report.stored.isNew ? `${report.stored.seizuresAdded} seizures` : 'already imported'}`,
            );
        }
      }),
    );
}
