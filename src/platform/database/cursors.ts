import { randomUUID } from 'node:crypto';
import { openValue, sealValue } from '../sealing.js';
import type { KeyRing } from '../service-keys.js';
import type { Db } from './tables.js';

export const CURSOR_MINUTES = 15;

/**
 * Stores what must last from one request to the next, such as a search's position between two pages. That holds names
 * and numbers, so the link gets only a random id, and the stored copy is encrypted and can be read only for the same `owner`.
 */
export interface Cursors<State> {
  save(owner: string, state: State): Promise<string>;
  /** `undefined` alike for a cursor that is unknown, expired or someone else's. */
  load(owner: string, id: string): Promise<State | undefined>;
  /** Starts its lifetime anew. Load it first, since the owner is not checked here. */
  renew(id: string): Promise<void>;
  /** Load it first, here too. */
  remove(id: string): Promise<void>;
}

export function createCursors<State>(db: Db, keys: KeyRing, minutes = CURSOR_MINUTES): Cursors<State> {
  const inLifetimes = (count: number): string =>
    new Date(Date.now() + count * minutes * 60_000).toISOString();
  return {
    async save(owner, state) {
      const id = randomUUID();
      const sealed = sealValue(keys[0], id + owner, state);
      await db
        .insertInto('cursors')
        .values({ id, key_id: keys[0].id, sealed, expires_at: inLifetimes(1) })
        .execute();
      return id;
    },

    async load(owner, id) {
      const row = await db
        .selectFrom('cursors')
        .selectAll()
        .where('id', '=', id)
        .where('expires_at', '>', inLifetimes(0))
        // One that was saved while a clock ran far ahead must not last until that date comes.
        .where('expires_at', '<', inLifetimes(2))
        .executeTakeFirst();
      const key = keys.find((each) => each.id === row?.key_id);
      return row && key && openValue<State>(key, id + owner, row.sealed);
    },

    async renew(id) {
      await db
        .updateTable('cursors')
        .set({ expires_at: inLifetimes(1) })
        .where('id', '=', id)
        .execute();
    },

    async remove(id) {
      await db.deleteFrom('cursors').where('id', '=', id).execute();
    },
  };
}
