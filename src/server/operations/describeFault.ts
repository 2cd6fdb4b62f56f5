import { explainFault } from '../../core/explainFault.js';

export interface FaultDescription {
  readonly type: string;
  readonly code?: string;
  readonly message: string;
  readonly frames: readonly string[];
}

/** An error as it may be logged. Messages quote values, which could be a patient's, so those are taken out. */
export function describeFault(fault: unknown): FaultDescription {
  const error = explainFault(fault);
  if (!(error instanceof Error)) return { type: typeof error, message: '', frames: [] };
  // Prisma prints the whole call, arguments and all, above its last line; DuckDB prints the SQL below its first.
  const lines = error.message.trim().split('\n');
  const message = (error.message.includes('invocation') ? (lines.at(-1) ?? '') : lines[0])
    .replace(/".*"|'.*'|\(.*\)|\S*[\\/]\S*|\S*\d\S*/g, '_')
    .slice(0, 300);
  const { code } = error as { code?: unknown };
  return {
    type: error.name,
    ...(typeof code === 'string' ? { code } : {}),
    message,
    frames: ((fault as Error).stack ?? '').match(/(?<=^ {4}at ).*/gm) ?? [],
  };
}
