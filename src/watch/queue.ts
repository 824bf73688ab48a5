/** Whom to read again, and when. A number stands in it once, however many events it has had. */
import { sql, type RawBuilder } from 'kysely';
import type { Db, Instant } from '../platform/database/tables.js';
import { earliest, fromNow } from './context.js';
import { inSlices } from './rows.js';
import type { QueueRow } from './tables.js';

/** The lowest goes first. `upkeep` is for readings that no event has asked for. */
export const PRIORITY = { protection: 0, urgent: 1, routine: 2, upkeep: 3 } as const;

/**
 * Neither register says how soon a look-up shows an event, so everyone is read once more after this many poll
 * intervals.
 */
export const LAG_INTERVALS = 5;

export type Wanted = Pick<QueueRow, 'number' | 'priority' | 'due_at' | 'rereads'>;

function either<T>(column: keyof Wanted, wins: '<' | '>'): RawBuilder<T> {
  const added = sql.ref(`excluded.${column}`);
  const stored = sql.ref(`watch_queue.${column}`);
  return sql`case when ${added} ${sql.raw(wins)} ${stored} then ${added} else ${stored} end`;
}

/** A number that is queued already gets the more urgent of the two wishes, and at least one more reading after that. */
export async function enqueue(trx: Db, wanted: readonly Wanted[]): Promise<void> {
  const rows = new Map<string, QueueRow>();
  for (const each of wanted) {
    const other = rows.get(each.number);
    if (other === undefined || each.priority < other.priority)
      rows.set(each.number, { ...each, version: 0, misses: 0, failures: 0, failing_since: null });
  }
  await inSlices([...rows.values()], (slice) =>
    trx
      .insertInto('watch_queue')
      .values(slice)
      .onConflict((conflict) =>
        conflict.column('number').doUpdateSet({
          priority: either('priority', '<'),
          due_at: either('due_at', '<'),
          rereads: sql`coalesce(nullif(${either('rereads', '>')}, 0), 1)`,
          version: sql`watch_queue.version + 1`,
        }),
      ),
  );
}

/** Up to `count` rows that are due, the most urgent first. Each priority is one range of an index. */
export async function dueRows(db: Db, count: number, leastUrgent: number): Promise<QueueRow[]> {
  const rows: QueueRow[] = [];
  for (let priority = 0; priority <= leastUrgent && rows.length < count; priority++) {
    const due = db
      .selectFrom('watch_queue')
      .selectAll()
      .where('priority', '=', priority)
      .where('due_at', '<=', fromNow())
      .orderBy('due_at')
      .limit(count - rows.length);
    rows.push(...(await due.execute()));
  }
  // A row whose priority was raised between two of the statements can have come twice.
  return [...new Map(rows.map((row) => [row.number, row])).values()];
}

/** Replaces each row that was read with its `next`, or removes it. One that was queued again in the meantime stays. */
export async function replaceRows(
  trx: Db,
  read: readonly { readonly row: QueueRow; readonly next?: QueueRow }[],
): Promise<void> {
  const stored = await inSlices(
    read.map(({ row }) => row.number),
    (slice) => trx.selectFrom('watch_queue').select(['number', 'version']).where('number', 'in', slice),
  );
  const versions = new Map(stored.map(({ number, version }) => [number, version]));
  const untouched = read.filter(({ row }) => versions.get(row.number) === row.version);
  await inSlices(
    untouched.map(({ row }) => row.number),
    (slice) => trx.deleteFrom('watch_queue').where('number', 'in', slice),
  );
  await inSlices(
    untouched.flatMap(({ next }) => next ?? []),
    (slice) => trx.insertInto('watch_queue').values(slice),
  );
}

/** Ends the wait of every row that has been set aside. */
export async function retryNow(trx: Db): Promise<void> {
  const due_at = fromNow();
  await trx
    .updateTable('watch_queue')
    .set({ due_at })
    .where('failures', '>', 0)
    .where('due_at', '>', due_at)
    .execute();
}

/** The time of the oldest event whose person has not been read, or `otherwise` if that is earlier. */
export async function oldestUnread(db: Db, otherwise: Instant): Promise<Instant> {
  const firstDue = (priority: number): RawBuilder<Instant | null> =>
    sql`(select min(due_at) from watch_queue where priority = ${sql.lit(priority)})`;
  const { rows } = await sql<Record<string, Instant | null>>`select
    ${firstDue(PRIORITY.protection)} as protection,
    ${firstDue(PRIORITY.urgent)} as urgent,
    ${firstDue(PRIORITY.routine)} as routine,
    (select min(failing_since) from watch_queue) as failing`.execute(db);
  return earliest(otherwise, ...Object.values(rows[0] ?? {}));
}
