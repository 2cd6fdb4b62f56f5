import type { PoolConfig } from 'pg';
import { SECOND } from '../../core/duration.js';
import { ProdromeError } from '../../core/errors.js';

/** The schema that holds the tables: `?schema=` in the URL, as Prisma has it. */
export function schemaOf(url: string): string {
  const schema = new URLSearchParams(url.split('?')[1]).get('schema') ?? 'public';
  if (/^[a-z_][a-z0-9_]{0,49}$/.test(schema)) return schema;
  throw new ProdromeError(
    'BAD_SETTING',
    'The schema in DATABASE_URL must be up to 50 lower-case letters, digits and underscores.',
  );
}

export function postgresConfig(url: string): PoolConfig {
  return {
    connectionString: url,
    application_name: 'prodrome',
    options: '-c timezone=UTC',
    connectionTimeoutMillis: 30 * SECOND,
    keepAlive: true,
  };
}
