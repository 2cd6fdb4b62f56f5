import { Prisma } from '../../src/store/generated/sqlite/client.js';

/** Every row of every model, in an order that does not depend on the database. */
export async function dumpRows({ db }, except = []) {
  const dump = {};
  for (const model of Object.keys(Prisma.ModelName).filter((name) => !except.includes(name))) {
    const rows = await db[model[0].toLowerCase() + model.slice(1)].findMany();
    dump[model] = rows.map((row) => JSON.stringify(row)).sort();
  }
  return dump;
}
