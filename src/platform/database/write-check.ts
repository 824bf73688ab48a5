import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { batched } from './batched.js';
import type { Db } from './tables.js';

/** More than a look-up writes. A full disk often has a few pages left, where a smaller write would fit. */
const TRIAL_CHARACTERS = 64 * 1024;
/** Anyone may ask whether we are ready, so a trial that passed stands this long. */
const STANDS_MS = 1000;

export const TRIAL_ID = 'write-check';

/** The check rejects unless the database can be written to and has room. Callers at the same time share one. */
export function createWriteCheck(db: Db): () => Promise<void> {
  let passedAt = -Infinity;

  async function writeTrial(): Promise<void> {
    // Random, so that the database can neither compress it nor see that it has it already.
    const sealed = randomBytes((TRIAL_CHARACTERS * 3) / 4).toString('base64');
    // It is stored as a cursor that has expired, so nobody can load it, and the next sweep removes it.
    await db.transaction().execute((trx) =>
      trx
        .insertInto('cursors')
        .values({ id: TRIAL_ID, key_id: '', sealed, expires_at: new Date(0).toISOString() })
        .onConflict((conflict) => conflict.column('id').doUpdateSet({ sealed }))
        .execute(),
    );
    passedAt = performance.now();
  }

  /** Unlike a read, this fails on a standby or a read-only file. */
  async function writeNothing(): Promise<void> {
    await db
      .deleteFrom('cursors')
      .where(sql<boolean>`1 = 0`)
      .execute();
  }

  const check = batched<undefined, void>(async (callers) => {
    await (performance.now() - passedAt < STANDS_MS ? writeNothing() : writeTrial());
    return callers;
  });
  return () => check(undefined);
}
