export interface QueuedJob {
  readonly id: string;
  /** Higher goes first. */
  readonly priority: number;
}

/** Gets queued jobs run. The job's row is the lock, so offering one twice does no harm. */
export interface Runner {
  submit(jobs: readonly QueuedJob[]): Promise<void>;
  /** Resolves when a job ends, where the runner can tell, and after `timeout` at the latest. */
  nextEnd(timeout: number): Promise<void>;
  /** Resolves once this process has no work left. */
  drain(): Promise<void>;
  /** Stops at once. Jobs under way go back to the queue. */
  close(): Promise<void>;
}
