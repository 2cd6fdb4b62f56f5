import DataLoader from 'dataloader';
import { admitJobs } from '../access/admitJobs.js';
import { AuditLog } from '../access/AuditLog.js';
import { AuditTrail } from '../access/AuditTrail.js';
import { holdsRole, type Viewer } from '../access/Viewer.js';
import { ProdromeError } from '../core/errors.js';
import { unknownName } from '../core/suggest.js';
import { PinWatch } from '../pipeline/live/PinWatch.js';
import type { Outcome } from '../pipeline/Outcome.js';
import type { AskOptions, Pipeline } from '../pipeline/Pipeline.js';
import { Planner } from '../pipeline/Planner.js';
import type { Task } from '../pipeline/Task.js';
import type { ComputeArgs } from '../schema/computed.js';
import type { UserError } from '../schema/payload.js';
import type { CohortRow } from '../store/cohorts.js';
import type { PatientRow } from '../store/patients.js';
import type { Store } from '../store/Store.js';
import { AuditedLoaders } from './AuditedLoaders.js';
import type { ResultBudget } from './limits/ResultBudget.js';
import type { Loaders } from './Loaders.js';

/** What a server adds to an operation. */
export interface Serving {
  readonly auditLog?: AuditLog;
  readonly budget?: ResultBudget;
  readonly pinWatch?: PinWatch;
}

/** What every resolver of one operation shares. */
export class Context {
  readonly store: Store;
  readonly trail: AuditTrail;
  readonly budget: ResultBudget | undefined;
  readonly pinWatch: PinWatch;
  loaders!: Loaders;
  planner!: Planner;
  private readonly askers = new Map<string, DataLoader<Task, Outcome>>();

  constructor(
    readonly pipeline: Pipeline,
    readonly viewer: Viewer,
    private readonly defaultWait: number,
    { auditLog = new AuditLog(pipeline.store), budget, pinWatch = new PinWatch(pipeline.store) }: Serving = {},
  ) {
    this.store = pipeline.store;
    this.trail = new AuditTrail(auditLog, viewer.id);
    this.budget = budget;
    this.pinWatch = pinWatch;
    this.forget();
  }

  /** Drops what was read so far, as after a change. */
  forget(): void {
    this.loaders = new AuditedLoaders(this.store, this.viewer.scope, this.trail);
    this.planner = new Planner(this.store, this.viewer.scope);
  }

  askOptions({ wait, compute }: ComputeArgs): AskOptions {
    return {
      wait: wait ?? this.defaultWait,
      compute: (compute ?? true) && holdsRole(this.viewer, 'analyst'),
      requestedBy: this.viewer.id,
      admit: (jobCount) => this.admit(jobCount),
    };
  }

  /** Throws if the caller may not queue this many more jobs. */
  admit(jobCount: number): Promise<void> {
    return admitJobs(this.store, this.viewer, jobCount);
  }

  /** Tasks asked for side by side go to the pipeline as one batch. */
  ask<Spec, Summary>(task: Task<Spec, Summary>, args: ComputeArgs): Promise<Outcome<Spec, Summary>> {
    const options = this.askOptions(args);
    const key = `${options.wait}/${options.compute}`;
    const asker =
      this.askers.get(key) ??
      new DataLoader((tasks: readonly Task[]) => this.pipeline.ask(tasks, options), { cache: false });
    this.askers.set(key, asker);
    return asker.load(task) as Promise<Outcome<Spec, Summary>>;
  }

  async patient(code: string, field = 'patient'): Promise<PatientRow> {
    const patient = await this.loaders.patient('code', code);
    if (patient) return patient;
    throw unknownName(
      'NOT_FOUND',
      'patient',
      code,
      (await this.loaders.patients()).map((known) => known.code),
      field,
    );
  }

  /** The patient that something already shown belongs to. */
  async ownerOf({ patientId }: { patientId: string }): Promise<PatientRow> {
    const patient = await this.loaders.patient('id', patientId);
    if (patient) return patient;
    throw new ProdromeError('NOT_FOUND', 'The patient no longer exists.');
  }

  async cohort(name: string, field = 'name'): Promise<CohortRow> {
    const cohorts = await this.loaders.cohorts();
    const cohort = cohorts.find((known) => known.name === name);
    if (cohort) return cohort;
    throw unknownName(
      'NOT_FOUND',
      'cohort',
      name,
      cohorts.map((known) => known.name),
      field,
    );
  }

  /** Runs a mutation, with the user's own errors in its payload. */
  async change<Result extends object>(mutation: () => Promise<Result>): Promise<MutationResult<Result>> {
    try {
      return { ...(await mutation()), userErrors: [] };
    } catch (error) {
      if (!(error instanceof ProdromeError)) throw error;
      return {
        userErrors: [{ code: error.code, message: error.message, field: error.field ?? null }],
      } as MutationResult<Result>;
    } finally {
      this.forget();
    }
  }
}

export type MutationResult<Result> = Partial<Result> & { userErrors: UserError[] };
