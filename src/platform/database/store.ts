import type { Engine } from './engine.js';
import {
  asOwner,
  grantDataRights,
  requireDataRights,
  requireRightToMigrate,
  serviceRoles,
} from './grants.js';
import { applyMigrations, lockMigrations, pendingMigrations } from './migrate.js';
import type { Db } from './tables.js';
import { createWriteCheck } from './write-check.js';

export type DatabaseSettings =
  | { readonly engine: 'sqlite'; readonly path: string }
  | { readonly engine: 'postgres'; readonly url: string };

export interface Store extends Engine {
  /** A transaction that holds the named lock. On SQLite, using `db` inside it would wait for itself: use `trx`. */
  exclusively<T>(lock: string, work: (trx: Db) => Promise<T>): Promise<T>;
  /** Rejects unless the database can be written to, and has room. */
  check(): Promise<void>;
  /** Cursors and rate-limit counters. Used proofs are left to `forgetOldProofs`, which is safe with a wrong clock too. */
  removeExpired(): Promise<void>;
  close(): Promise<void>;
}

/** Building an index on a large log takes minutes, and the other replicas wait as long for the migrations' lock. */
export const MIGRATION_MS = 60 * 60_000;

async function openEngine(settings: DatabaseSettings, statementMs?: number): Promise<Engine> {
  if (settings.engine === 'sqlite') return (await import('./sqlite.js')).openSqlite(settings.path);
  return (await import('./postgres.js')).openPostgres(settings.url, statementMs);
}

/** Rejects unless `serve` can use the database. With `migrate: false`, as for a command, it is opened as it is. */
export async function openStore(settings: DatabaseSettings, { migrate = true } = {}): Promise<Store> {
  const engine = await openEngine(settings);
  const { db } = engine;
  const store: Store = {
    ...engine,
    exclusively: (lock, work) =>
      db.transaction().execute(async (trx) => {
        await engine.lock(trx, lock);
        return work(trx);
      }),
    check: createWriteCheck(db),
    async removeExpired() {
      await db.deleteFrom('cursors').where('expires_at', '<', new Date().toISOString()).execute();
      await db.deleteFrom('rate_limits').where('expire', '<', Date.now()).execute();
    },
    async close() {
      // The writer goes last, since on SQLite the last to close folds the write-ahead log into the file.
      await engine.searches.destroy();
      await db.destroy();
    },
  };
  if (!migrate) return store;

  try {
    await migrateDatabase(store, settings);
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** The migrations that a start would apply. Rejects with a `SetupError` if this release or this role could not start. */
export async function planStart(engine: Engine): Promise<string[]> {
  if (engine.name === 'postgres') await requireDataRights(engine.db);
  const pending = await pendingMigrations(engine);
  if (engine.name === 'postgres' && pending.length > 0) await requireRightToMigrate(engine.db, pending);
  return pending;
}

export interface MigrationOptions {
  /** A PostgreSQL role that is to get the rights that `serve` needs. */
  readonly grant?: string;
  readonly onStart?: (migration: string) => void;
}

/** Applies the pending migrations and the grants in one transaction. With nothing to do, it takes no lock. */
export async function migrateDatabase(
  engine: Engine,
  settings: DatabaseSettings,
  { grant, onStart }: MigrationOptions = {},
): Promise<{ applied: string[]; granted: string[] }> {
  if ((await planStart(engine)).length === 0) {
    if (grant === undefined) return { applied: [], granted: [] };
    await requireRightToMigrate(engine.db, []);
  }
  // PostgreSQL's time-outs belong to the connection, so migrations get one of their own.
  const patient = engine.name === 'postgres' ? await openEngine(settings, MIGRATION_MS) : undefined;
  return (patient ?? engine).db
    .transaction()
    .execute(async (trx) => {
      await lockMigrations(engine, trx);
      const apply = (): Promise<string[]> => applyMigrations(engine, trx, onStart);
      const applied = await (engine.name === 'postgres' ? asOwner(trx, apply) : apply());
      // A role that served before gets its rights on new tables too, so that an upgrade does not shut it out.
      const roles = new Set(engine.name === 'postgres' && applied.length > 0 ? await serviceRoles(trx) : []);
      if (grant !== undefined) roles.add(grant);
      for (const role of roles) await grantDataRights(trx, role);
      return { applied, granted: [...roles] };
    })
    .finally(() => patient?.db.destroy());
}
