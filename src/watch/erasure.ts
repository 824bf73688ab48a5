/** Erases lists, on request and when nobody polls them any more. */
import { recordChanges, type RecordedChange, type WayOut } from '../lookup/release.js';
import type { Db } from '../platform/database/tables.js';
import { DAY_MS, fromNow, lockWatch, type Watch } from './context.js';
import { forgetMembers, lockedList, membersAfter, type Owner } from './lists.js';
import { ownFacts } from './own-facts.js';
import type { ListRow } from './tables.js';

export const UNPOLLED_DAYS = 180;
/** To remove two million members in one transaction would hold up every answer on SQLite. */
const ROWS_AT_ONCE = 1000;

/** Removes some of an erased list's rows, and the list itself with the last of them. */
async function removeSlice(trx: Db, id: string): Promise<void> {
  const members = await forgetMembers(trx, id, await membersAfter(trx, id, '', ROWS_AT_ONCE));
  const some = trx.selectFrom('watch_bookmarks').select('id').where('list_id', '=', id).limit(ROWS_AT_ONCE);
  const bookmarks = await trx.deleteFrom('watch_bookmarks').where('id', 'in', some).returning('id').execute();
  if (members < ROWS_AT_ONCE && bookmarks.length < ROWS_AT_ONCE)
    await trx.deleteFrom('watch_lists').where('id', '=', id).execute();
}

async function erase(trx: Db, id: string): Promise<void> {
  await trx
    .updateTable('watch_lists')
    .set({ erased_at: fromNow(), title: null })
    .where('id', '=', id)
    .execute();
  await removeSlice(trx, id);
}

export async function eraseList(watch: Watch, trx: Db, owner: Owner, id: string): Promise<ListRow> {
  const list = await lockedList(watch, trx, owner, id);
  await erase(trx, id);
  return list;
}

/** It is stored at most once a day, so that an empty poll as a rule writes nothing. */
export async function notePolled(db: Db, { id, polled_at }: ListRow): Promise<void> {
  if (polled_at < fromNow(-DAY_MS))
    await db.updateTable('watch_lists').set({ polled_at: fromNow() }).where('id', '=', id).execute();
}

/** It goes in the log of the list's organisation, which would otherwise not know where the list went. */
function recordOfUnpolled({ id, organisation }: ListRow): RecordedChange {
  return {
    facts: ownFacts({ interaction: 'delete', route: 'erase an unpolled list', organisation }),
    entries: [{ outcome: '0', reason: 'watch-list-erased', reference: `List/${id}` }],
  };
}

/** Does one slice of the erasing that is due, and says whether there was any. */
export async function eraseSome(parts: WayOut & { readonly watch: Watch }): Promise<boolean> {
  const { watch } = parts;
  const due = (db: Db): Promise<ListRow | undefined> =>
    db
      .selectFrom('watch_lists')
      .selectAll()
      // The extra day is for a poll that `notePolled` did not store.
      .where((row) =>
        row('erased_at', 'is not', null).or('polled_at', '<', fromNow(-(UNPOLLED_DAYS + 1) * DAY_MS)),
      )
      .limit(1)
      .executeTakeFirst();
  if ((await due(watch.store.db)) === undefined) return false;
  await recordChanges(parts, async (trx) => {
    await lockWatch(watch, trx);
    const list = await due(trx);
    if (list === undefined) return [];
    await erase(trx, list.id);
    // An erasure is recorded with its first slice.
    return list.erased_at === null ? [recordOfUnpolled(list)] : [];
  });
  return true;
}

/** A bookmark is forgotten when a later one has existed for as long as a list lasts unpolled. */
export async function forgetSomeBookmarks(db: Db): Promise<boolean> {
  const longAgo = fromNow(-UNPOLLED_DAYS * DAY_MS);
  const replaced = db
    .selectFrom('watch_bookmarks as old')
    .select('old.id')
    .where('old.created_at', '<', longAgo)
    .where((query) =>
      query.exists(
        query
          .selectFrom('watch_bookmarks as later')
          .select('later.id')
          .whereRef('later.list_id', '=', 'old.list_id')
          .whereRef('later.position', '>', 'old.position')
          .where('later.created_at', '<', longAgo),
      ),
    )
    .limit(ROWS_AT_ONCE);
  if ((await replaced.execute()).length === 0) return false;
  await db.deleteFrom('watch_bookmarks').where('id', 'in', replaced).execute();
  return true;
}
