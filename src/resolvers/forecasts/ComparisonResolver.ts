import { Args, Ctx, Resolver, Root } from 'type-graphql';
import { compare, type Comparison as ComparisonResult, type ComparisonRow } from '../../pipeline/comparison/compare.js';
import { renderComparison } from '../../pipeline/comparison/comparisonTable.js';
import { planComparison } from '../../pipeline/comparison/planComparison.js';
import { Cohort } from '../../schema/cohort.js';
import { Comparison, ComparisonArgs, ComparisonRowConnection, TableFormatEnum } from '../../schema/comparison.js';
import { PageArgs } from '../../schema/paging.js';
import { Protocol } from '../../schema/protocol.js';
import type { CohortRow } from '../../store/cohorts.js';
import type { Context } from '../Context.js';
import { Given, MayResolve, Resolves } from '../decorators.js';
import { Page } from '../Page.js';
import { filterPatients, patientsOfCohort } from '../patientList.js';

@Resolver(() => Comparison)
export class ComparisonResolver {
  @Resolves(() => Protocol, 'The one protocol of every cell.')
  protocol(@Root() { plan }: ComparisonResult): ComparisonResult['plan']['protocol'] {
    return plan.protocol;
  }

  @Resolves(() => ComparisonRowConnection, 'Filled in as evaluations finish.')
  rows(@Root() { rows }: ComparisonResult, @Args(() => PageArgs) args: PageArgs): Page<ComparisonRow> {
    return Page.of(
      args,
      () => rows,
      (row) => row.patient.id,
    );
  }

  @MayResolve(() => String, 'The whole table as text; null until it is READY.')
  table(
    @Root() comparison: ComparisonResult,
    @Given('format', () => TableFormatEnum, 'How to write it.') format: keyof typeof TableFormatEnum,
  ): string | null {
    return comparison.state === 'READY' ? renderComparison(comparison, format) : null;
  }
}

@Resolver(() => Cohort)
export class CohortComparisonResolver {
  @Resolves(
    () => Comparison,
    "Patients by methods, every method scored on the same forecast times under one protocol, which must be given where the methods' own differ.",
  )
  async comparison(
    @Root() cohort: CohortRow,
    @Args(() => ComparisonArgs) args: ComparisonArgs,
    @Ctx() context: Context,
  ): Promise<ComparisonResult> {
    const plan = planComparison(args.specs, args.protocol);
    const patients = filterPatients(await patientsOfCohort(context, cohort), args.filter);
    return compare(
      context.pipeline,
      context.planner,
      { patients, plan, metric: args.metric ?? 'ROC_AUC' },
      context.askOptions(args),
    );
  }
}
