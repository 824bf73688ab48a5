/** Copies SQLite to PostgreSQL in one transaction, which commits only when every row has been read back and compared. */
import { sql } from 'kysely';
import { Problem } from '../../problem.js';
import type { Engine } from '../engine.js';
import { SetupError } from '../failures.js';
import { namesOf } from '../grants.js';
import { applyMigrations, lockMigrations, pendingMigrations } from '../migrate.js';
import { openPostgres } from '../postgres.js';
import { MIGRATION_MS, planStart } from '../store.js';
import type { Db } from '../tables.js';
import { TRIAL_ID } from '../write-check.js';
import { checksumOf } from './checksum.js';
import { sourcePages, sourceTables, type SourceTable } from './source.js';
import {
  advanceSequences,
  hasRows,
  insertPage,
  targetPages,
  targetTables,
  type ColumnTypes,
} from './target.js';

type Report = (step: string, done?: number, total?: number) => void;

/**
 * Every process that has the file open holds a shared lock on it, even while idle. So the exclusive lock can be had only
 * when the service has stopped, and it keeps the service from starting until the copy is done.
 */
async function withFileToItself<T>({ db }: Engine, work: (trx: Db) => Promise<T>): Promise<T> {
  await sql`pragma locking_mode = exclusive`.execute(db);
  return db.transaction().execute(async (trx) => {
    await sql`select 1`.execute(trx).catch((error: unknown) => {
      if (!(error instanceof Problem && error.options.detail?.includes('SQLITE_BUSY'))) throw error;
      throw new SetupError(
        'is open in another process',
        'Stop the service first, or what it writes during and after the copy would be left behind.',
      );
    });
    return work(trx);
  });
}

/** Tables that `db migrate` has made, and that hold nothing yet, count as empty. */
async function requireEmpty(trx: Db, tables: readonly SourceTable[]): Promise<void> {
  for (const name of (await targetTables(trx)).keys()) {
    const isOurs = tables.some((table) => table.name === name);
    // `doctor` leaves this row behind when it tries the database.
    if (name === 'cursors') await trx.deleteFrom('cursors').where('id', '=', TRIAL_ID).execute();
    if (isOurs && (name === 'migrations' || !(await hasRows(trx, name)))) continue;
    throw new Error(
      `The target is not empty: it has ${isOurs ? 'rows in ' : ''}the table ${name}. Copy to a new database.`,
    );
  }
}

function typesFor({ name, columns }: SourceTable, tables: Map<string, ColumnTypes>): ColumnTypes {
  const types = tables.get(name);
  const unknown = columns.find((column) => types?.[column] === undefined);
  if (types !== undefined && unknown === undefined) return types;
  throw new SetupError(
    `has ${types ? `a column ${unknown} in the` : 'a'} table ${name} that no migration makes, and that would be left behind`,
    'Make a backup, drop it there, and copy from the backup.',
  );
}

async function copyTables(from: Db, to: Db, tables: readonly SourceTable[], report: Report): Promise<void> {
  const made = await targetTables(to);
  const plan = tables.map((table) => ({ table, types: typesFor(table, made), checksum: 0n }));
  const total = tables.reduce((sum, { rowCount }) => sum + rowCount, 0);
  await sql`lock table ${sql.join(tables.map(({ name }) => sql.id(name)))} in exclusive mode`.execute(to);
  // The only rows here are those that the migrations wrote, and the source's own take their place.
  for (const { name } of tables)
    if (await hasRows(to, name)) await sql`delete from ${sql.id(name)}`.execute(to);

  let copied = 0;
  for (const each of plan) {
    const { table, types } = each;
    for await (const rows of sourcePages(from, table)) {
      report(`Copying ${table.name}`, copied, total);
      await insertPage(to, table.name, types, rows);
      each.checksum += checksumOf(rows, table.columns);
      copied += rows.length;
    }
  }

  let compared = 0;
  for (const { table, checksum } of plan) {
    const found = { rowCount: 0, checksum: 0n };
    for await (const rows of targetPages(to, table.name)) {
      report(`Comparing ${table.name}`, compared + found.rowCount, total);
      found.checksum += checksumOf(rows, table.columns);
      found.rowCount += rows.length;
    }
    if (found.rowCount !== table.rowCount || found.checksum !== checksum)
      throw new Error(
        `The copy of ${table.name} differs from the original, so nothing was kept in the target.`,
      );
    compared += found.rowCount;
    await advanceSequences(to, table.name);
    // Without statistics, the first searches could be planned as for an empty table.
    await sql`analyze ${sql.id(table.name)}`.execute(to);
  }
}

async function fill(target: Engine, from: Db, tables: readonly SourceTable[], report: Report): Promise<void> {
  await target.db.transaction().execute(async (to) => {
    // It is idle whenever the source is being read, and nobody else needs its locks.
    await sql`set local idle_in_transaction_session_timeout = ${sql.lit(MIGRATION_MS)}`.execute(to);
    await lockMigrations(target, to);
    await requireEmpty(to, tables);
    await applyMigrations(target, to);
    await copyTables(from, to, tables, report);
    report('Committing the copy');
  });
}

/** The source is not changed. Returns its tables. */
export function copyDatabase(source: Engine, url: string, report: Report): Promise<SourceTable[]> {
  report('Reading the source');
  return withFileToItself(source, async (from) => {
    const pending = await pendingMigrations(source, from);
    if (pending.length > 0)
      throw new SetupError(`needs ${namesOf(pending)}`, 'Back it up and run freg-fhir db migrate first.');
    const tables = await sourceTables(from);

    report('Opening the target');
    const target = openPostgres(url, MIGRATION_MS);
    try {
      await planStart(target).catch((error: unknown) => {
        if (!(error instanceof SetupError)) throw error;
        throw new Error(`The target ${error.fault}. Give --to the URL of an empty database, as its owner.`);
      });
      await fill(target, from, tables, report);
      return tables;
    } finally {
      await target.db.destroy();
    }
  });
}
