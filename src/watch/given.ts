/**
 * Giving a person out is also a reading. Otherwise a client that saw a short-lived state would keep it for good: the
 * background could find the person as before, and tell nothing.
 */
import type { DisclosedPerson } from '../person/disclosed-person.js';
import type { Db } from '../platform/database/tables.js';
import { mapInTurns } from '../platform/turns.js';
import type { Span } from './change-log.js';
import { exclusively, fromNow, type Watch } from './context.js';
import { listsOf, type Owner } from './lists.js';
import { enqueue, LAG_INTERVALS, PRIORITY } from './queue.js';
import { compare, readingOf, storeUpdates, type Reading, type Update } from './readings.js';
import { inSlices } from './rows.js';
import type { MemberRow } from './tables.js';

/** The open view of each person who is given out, or what is said in their place, by every number that they have. */
export type Given = ReadonlyMap<string, DisclosedPerson | 'unknown' | 'unreadable'>;

export interface Noted {
  /** Those of the numbers that are members. */
  readonly watched: ReadonlySet<string>;
  readonly updates: readonly Update[];
  readonly spans: ReadonlyMap<string, Span>;
}

/** Only a poll gives a new member their first fingerprint, since only a poll is sure to follow their `added`. */
export async function noteGiven(
  watch: Watch,
  listIds: readonly string[],
  given: Given,
  { isPoll = false } = {},
): Promise<Noted> {
  const readings = new Map<string, Reading>();
  function updateOf(member: MemberRow): Update | undefined {
    const seen = given.get(member.number);
    if (seen === undefined || (member.state === 'new' && !isPoll)) return undefined;
    const reading =
      readings.get(member.number) ??
      (typeof seen === 'string' ? seen : readingOf(watch.fingerprints, member.number, seen));
    readings.set(member.number, reading);
    return compare(member, reading);
  }
  const membersIn = (db: Db): Promise<MemberRow[]> =>
    inSlices(listIds.length > 0 ? [...given.keys()] : [], (slice) =>
      db.selectFrom('watch_members').selectAll().where('list_id', 'in', listIds).where('number', 'in', slice),
    );

  const members = await membersIn(watch.store.db);
  const watched = new Set(members.map(({ number }) => number));
  if (!(await mapInTurns(members, updateOf)).some(Boolean)) return { watched, updates: [], spans: new Map() };

  return exclusively(watch, async (trx) => {
    const updates = (await membersIn(trx)).flatMap((member) => updateOf(member) ?? []);
    // This reading may be older than an event that has been dealt with, or that came before the person was a member.
    const later = { priority: PRIORITY.upkeep, due_at: fromNow(LAG_INTERVALS * watch.pollMs), rereads: 0 };
    await enqueue(
      trx,
      updates.map(({ member: { number } }) => ({ number, ...later })),
    );
    return { watched, updates, spans: await storeUpdates(trx, updates) };
  });
}

/** For any look-up by a client that watches. */
export async function noteLookUp(
  watch: Watch,
  owner: Owner,
  open: readonly DisclosedPerson[],
): Promise<void> {
  const lists = await listsOf(watch.store.db, owner);
  await noteGiven(
    watch,
    lists.map(({ id }) => id),
    new Map(open.flatMap((person) => person.numbers.map((number) => [number, person] as const))),
  );
}
