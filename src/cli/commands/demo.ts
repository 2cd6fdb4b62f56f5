import type { Command } from 'commander';
import { withPipeline } from '../withPipeline.js';
import { type Address, serveUntilStopped, withAddressOptions } from './serve.js';

const METHODS = ['base-rate', 'counts-logistic', 'cohort-ensemble'];

export function addDemoCommand(program: Command): void {
  withAddressOptions(program.command('demo'))
    .description('load a simulated cohort, print its comparison table, then serve')
    .action(async (address: Address, command: Command) => {
      const { DEMO_COHORT, loadDemoCohort } = await import('../../pipeline/loadDemoCohort.js');
      const { printComparison } = await import('../printComparison.js');
      await withPipeline(command, async (pipeline) => {
        console.error(`Loading the simulated cohort "${DEMO_COHORT}"`);
        await loadDemoCohort(pipeline.store);
        await printComparison(pipeline, {
          cohort: DEMO_COHORT,
          methods: METHODS,
          protocol: 'daily',
          metric: 'ROC_AUC',
          format: 'table',
        });
        await serveUntilStopped(pipeline, address);
      });
    });
}
