// node scripts/writeMigration.js NAME   After a change to prisma/schema and a build, writes the next migration for
// both databases. It starts a throwaway PostgreSQL server. Read the SQL before committing it.
import { readdirSync, writeFileSync } from 'node:fs';
import { schemaFor } from './build/prisma.js';
import { driftOf } from './database/driftOf.js';
import { Postgres } from './database/Postgres.js';

const [name] = process.argv.slice(2);
if (!/^\w+$/.test(name ?? '')) {
  console.error('Name the migration with letters, digits and underscores.');
  process.exit(2);
}
const migrations = {
  sqlite: await driftOf(schemaFor('sqlite')),
  postgresql: await driftOf(schemaFor('postgresql'), (await Postgres.start()).url),
};
const number = String(readdirSync('prisma/migrations/sqlite').length + 1).padStart(4, '0');
if (Object.values(migrations).every((sql) => sql === '')) console.log('The migrations match the models.');
else {
  for (const [provider, sql] of Object.entries(migrations)) {
    const file = `prisma/migrations/${provider}/${number}_${name}.sql`;
    writeFileSync(file, sql);
    console.log(`Wrote ${file}`);
  }
}
