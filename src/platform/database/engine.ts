import { errorCode, Problem } from '../problem.js';
import { codeByMessage, inWords } from './failures.js';
import type { LateSync } from './late-sync.js';
import type { Db } from './tables.js';

/** More than one, so that a single slow search does not hold up the other searches. */
export const SEARCHES_AT_ONCE = 2;

/** All that differs between SQLite and PostgreSQL. */
export interface Engine {
  readonly name: 'sqlite' | 'postgres';
  readonly db: Db;
  /** For reads that can be slow. They wait for each other, and never hold up `db`, which every answer needs. */
  readonly searches: Db;
  /** Waits until no other transaction, in any process, holds the named lock. It is held to the end of `trx`. */
  lock(trx: Db, name: string): Promise<void>;
  /** Absent on SQLite, where only a transaction is synced, and replicas do not queue for the disk. */
  readonly lateSync?: LateSync;
  /** Makes the database itself refuse to change or delete the table's rows. */
  makeAppendOnly(trx: Db, table: string): Promise<void>;
}

/** Drivers quote keys and values in their errors, so only the code is kept. */
export function storeFailure(error: unknown): Problem {
  return storeFailureOf(codeByMessage(error) ?? errorCode(error));
}

export function storeFailureOf(code: string): Problem {
  return new Problem(
    'store-unavailable',
    'This service cannot reach its database, and gives out nothing that it cannot log. Try again shortly.',
    { detail: `the database failed: ${inWords(code)}`, retryAfterSeconds: 5 },
  );
}
