/**
 * Kysely's migrator is not used, since replicas could race: it makes its tables before it takes its lock, and on
 * SQLite it takes none.
 */
import { sql } from 'kysely';
import type { Engine } from './engine.js';
import { SetupError } from './failures.js';
import { MIGRATIONS } from './migrations/index.js';
import type { Db } from './tables.js';

/** False for a database that no release has set up. */
export async function isSetUp({ name }: Engine, db: Db): Promise<boolean> {
  const table =
    name === 'sqlite'
      ? sql`select 1 from sqlite_schema where name = 'migrations'`
      : sql`select 1 where to_regclass('migrations') is not null`;
  return (await table.execute(db)).rows.length > 0;
}

/** It only reads, so a role with data rights alone can ask. Rejects if a newer release has migrated the database. */
export async function pendingMigrations(engine: Engine, db: Db = engine.db): Promise<string[]> {
  const rows = (await isSetUp(engine, db)) ? await db.selectFrom('migrations').select('name').execute() : [];
  const applied = rows.map(({ name }) => name);
  const unknown = applied.find((name) => !(name in MIGRATIONS));
  if (unknown !== undefined)
    throw new SetupError(`was migrated by a newer release (${unknown})`, 'Run that release or a later one.');
  return Object.keys(MIGRATIONS).filter((name) => !applied.includes(name));
}

/** Takes the migrations' lock for the rest of `trx`, so that only one process at a time sets a database up. */
export async function lockMigrations(engine: Engine, trx: Db): Promise<void> {
  if (engine.name === 'postgres') {
    // If we are killed, the server would otherwise finish our statement, and keep the tables locked until then.
    // The setting came with version 14, and is refused on some other systems.
    await sql`select set_config(name, '1s', true) from pg_settings
      where name = 'client_connection_check_interval' and version() like '%linux%'`.execute(trx);
  }
  await engine.lock(trx, 'migrations');
}

/** Needs `lockMigrations` first. Returns the names of those that it applied. */
export async function applyMigrations(
  engine: Engine,
  trx: Db,
  onStart?: (name: string) => void,
): Promise<string[]> {
  await trx.schema
    .createTable('migrations')
    .ifNotExists()
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('applied_at', 'text', (column) => column.notNull())
    .execute();
  const pending = await pendingMigrations(engine, trx);
  for (const [name, migration] of Object.entries(MIGRATIONS)) {
    if (!pending.includes(name)) continue;
    onStart?.(name);
    await migration(trx, engine);
    await trx.insertInto('migrations').values({ name, applied_at: new Date().toISOString() }).execute();
  }
  return pending;
}
