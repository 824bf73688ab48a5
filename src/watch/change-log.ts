/** Each list's log of changes, and the bookmarks that resume links stand for. */
import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { Db } from '../platform/database/tables.js';
import { fromNow } from './context.js';
import { groupedBy, inSlices } from './rows.js';
import { CHANGE_KINDS, type ChangeKind } from './tables.js';

export interface MemberChange {
  readonly number: string;
  readonly kinds: readonly ChangeKind[];
}

/** The positions after `from`, up to and including `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The transaction must hold the lock. Each list counts by itself, so that its positions tell nothing of another's. */
export async function logChanges(trx: Db, listId: string, changes: readonly MemberChange[]): Promise<Span> {
  const { last_position: to } = await trx
    .updateTable('watch_lists')
    .set({ last_position: sql`last_position + ${changes.length}` })
    .where('id', '=', listId)
    .returning('last_position')
    .executeTakeFirstOrThrow();
  const from = to - changes.length;
  const rows = changes.flatMap(({ number, kinds }, index) =>
    kinds.map((kind) => ({ list_id: listId, number, kind, position: from + index + 1 })),
  );
  await inSlices(rows, (slice) =>
    trx
      .insertInto('watch_changes')
      .values(slice)
      .onConflict((conflict) =>
        conflict
          .columns(['list_id', 'number', 'kind'])
          .doUpdateSet((row) => ({ position: row.ref('excluded.position') })),
      ),
  );
  return { from, to };
}

export interface ChangePage {
  readonly changes: readonly MemberChange[];
  /** The position of the last change on the page, or the one that it was to begin after. */
  readonly end: number;
  readonly more: boolean;
}

/** The changes to the first `count` members who have any after a position. It reads no row before that. */
export async function changesAfter(
  db: Db,
  listId: string,
  position: number,
  count: number,
): Promise<ChangePage> {
  const rows = await db
    .selectFrom('watch_changes')
    .select(['number', 'kind', 'position'])
    .where('list_id', '=', listId)
    .where('position', '>', position)
    .orderBy('position')
    .limit(count * CHANGE_KINDS.length + 1)
    .execute();
  const members = new Set<string>();
  const beyond = rows.findIndex(({ number }) => members.add(number).size > count);
  const page = beyond < 0 ? rows : rows.slice(0, beyond);
  return {
    changes: [...groupedBy(page, ({ number }) => number)].map(([number, own]) => ({
      number,
      kinds: own.map(({ kind }) => kind),
    })),
    end: page.at(-1)?.position ?? position,
    more: beyond >= 0,
  };
}

/**
 * A link holds a random id and not the position. After a restore from backup the same positions are used for other
 * changes, and a link from the lost time must then be refused.
 */
export async function bookmarkAt(db: Db, listId: string, position: number): Promise<string> {
  const created_at = fromNow();
  const { id } = await db
    .insertInto('watch_bookmarks')
    .values({ id: randomUUID(), list_id: listId, position, created_at })
    .onConflict((conflict) => conflict.columns(['list_id', 'position']).doUpdateSet({ created_at }))
    .returning('id')
    .executeTakeFirstOrThrow();
  return id;
}

export async function positionOf(db: Db, listId: string, bookmark: string): Promise<number | undefined> {
  const row = await db
    .selectFrom('watch_bookmarks')
    .select('position')
    .where('id', '=', bookmark)
    .where('list_id', '=', listId)
    .executeTakeFirst();
  return row?.position;
}
