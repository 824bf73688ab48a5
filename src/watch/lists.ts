/** Lists and their members. */
import { randomUUID } from 'node:crypto';
import { sql, type SelectQueryBuilder } from 'kysely';
import type { Caller } from '../access/caller.js';
import type { Db, Tables } from '../platform/database/tables.js';
import { Problem } from '../platform/problem.js';
import { logChanges } from './change-log.js';
import { fromNow, lockWatch, type Watch } from './context.js';
import { inSlices } from './rows.js';
import type { ListRow } from './tables.js';

export const MOST_LISTS = 20;
export const MOST_MEMBERS = 2_000_000;

/** A list says who is a patient where, so it is for the organisation and client that made it alone. */
export type Owner = Pick<Caller, 'organisation' | 'clientId'>;

function ownedBy(
  db: Db,
  { organisation, clientId }: Owner,
): SelectQueryBuilder<Tables, 'watch_lists', ListRow> {
  return db
    .selectFrom('watch_lists')
    .selectAll()
    .where('organisation', '=', organisation)
    .where('client_id', '=', clientId)
    .where('erased_at', 'is', null);
}

/** Oldest first. */
export function listsOf(db: Db, owner: Owner): Promise<ListRow[]> {
  return ownedBy(db, owner).orderBy('created_at').orderBy('id').execute();
}

export async function requireList(db: Db, owner: Owner, id: string): Promise<ListRow> {
  const list = await ownedBy(db, owner).where('id', '=', id).executeTakeFirst();
  if (list) return list;
  throw new Problem(
    'list-not-found',
    'This client has no list with this id for your organisation. GET /fhir/List gives those that it has.',
  );
}

/** Takes the lock and reads the list. Every change to a list begins with this. */
export async function lockedList(watch: Watch, trx: Db, owner: Owner, id: string): Promise<ListRow> {
  await lockWatch(watch, trx);
  return requireList(trx, owner, id);
}

export async function createList(watch: Watch, trx: Db, owner: Owner, title?: string): Promise<ListRow> {
  await lockWatch(watch, trx);
  const others = await trx
    .selectFrom('watch_lists')
    .select('id')
    .where('organisation', '=', owner.organisation)
    .where('erased_at', 'is', null)
    .execute();
  if (others.length >= MOST_LISTS) {
    const text = `An organisation may have ${MOST_LISTS} lists, among all its clients. Delete one first.`;
    throw new Problem('too-many-lists', text);
  }
  const list: ListRow = {
    id: randomUUID(),
    organisation: owner.organisation,
    client_id: owner.clientId,
    title: title ?? null,
    size: 0,
    last_position: 0,
    created_at: fromNow(),
    polled_at: fromNow(),
    erased_at: null,
  };
  await trx.insertInto('watch_lists').values(list).execute();
  return list;
}

export interface Resized {
  /** How many were added or removed. Those who already were as asked do not count. */
  readonly count: number;
  readonly size: number;
}

async function resize(trx: Db, { id, size }: ListRow, by: number): Promise<Resized> {
  await trx
    .updateTable('watch_lists')
    .set({ size: sql`size + ${by}` })
    .where('id', '=', id)
    .execute();
  return { count: Math.abs(by), size: size + by };
}

export async function addMembers(trx: Db, list: ListRow, numbers: readonly string[]): Promise<Resized> {
  const { id } = list;
  const distinct = [...new Set(numbers)];
  const inserted = await inSlices(distinct, (slice) =>
    trx
      .insertInto('watch_members')
      .values(slice.map((number) => ({ list_id: id, number, state: 'new', fingerprint: null })))
      .onConflict((conflict) => conflict.doNothing())
      .returning('number'),
  );
  if (list.size + inserted.length > MOST_MEMBERS) {
    const text = `A list may have ${MOST_MEMBERS} members, and this one has ${list.size}. Nobody was added. Use another list.`;
    throw new Problem('list-full', text);
  }
  const added = new Set(inserted.map(({ number }) => number));
  await logChanges(
    trx,
    id,
    distinct.flatMap((number) => (added.has(number) ? { number, kinds: ['added'] } : [])),
  );
  return resize(trx, list, added.size);
}

/** Removes all that a list stores about these numbers, and gives how many were members. */
export async function forgetMembers(trx: Db, id: string, numbers: readonly string[]): Promise<number> {
  const remove = (table: 'watch_changes' | 'watch_aliases' | 'watch_members'): Promise<unknown[]> =>
    inSlices(numbers, (slice) =>
      trx.deleteFrom(table).where('list_id', '=', id).where('number', 'in', slice).returning('number'),
    );
  await remove('watch_changes');
  await remove('watch_aliases');
  return (await remove('watch_members')).length;
}

export async function removeMembers(trx: Db, list: ListRow, numbers: readonly string[]): Promise<Resized> {
  return resize(trx, list, -(await forgetMembers(trx, list.id, numbers)));
}

/** Those of the numbers whose latest reading for this list gave nothing that could be read. */
export async function unreadableAmong(db: Db, id: string, numbers: readonly string[]): Promise<Set<string>> {
  const rows = await inSlices(numbers, (slice) =>
    db
      .selectFrom('watch_members')
      .select('number')
      .where((row) => row.and({ list_id: id, state: 'unreadable' }))
      .where('number', 'in', slice),
  );
  return new Set(rows.map(({ number }) => number));
}

/** The numbers of the first `count` members after this one. */
export async function membersAfter(db: Db, id: string, after: string, count: number): Promise<string[]> {
  const rows = await db
    .selectFrom('watch_members')
    .select('number')
    .where('list_id', '=', id)
    .where('number', '>', after)
    .orderBy('number')
    .limit(count)
    .execute();
  return rows.map(({ number }) => number);
}
