/** Compares a reading with what a list knew, and stores the difference. The background and requests share this. */
import type { DisclosedPerson } from '../person/disclosed-person.js';
import type { Db } from '../platform/database/tables.js';
import { logChanges, type Span } from './change-log.js';
import type { Fingerprint, Fingerprints } from './fingerprint.js';
import { groupedBy, inSlices } from './rows.js';
import type { ChangeKind, MemberRow } from './tables.js';

/** What a caller with `person.read` alone would get for a number. */
export type Reading =
  { readonly person: DisclosedPerson; readonly fingerprint: Fingerprint } | 'unknown' | 'unreadable';

export interface Update {
  /** As it is to be stored. */
  readonly member: MemberRow;
  /** None when there is nothing to tell, as for a first reading or a new key. */
  readonly kinds: readonly ChangeKind[];
  readonly person?: DisclosedPerson;
}

/** `open` must have been disclosed without any caller's rights. */
export function readingOf(fingerprints: Fingerprints, member: string, open: DisclosedPerson): Reading {
  return { person: open, fingerprint: fingerprints.of(member, open) };
}

function kindsOf(member: MemberRow, { person, fingerprint }: Exclude<Reading, string>): ChangeKind[] {
  // A new member's `added` is in the log already.
  if (member.state === 'new') return [];
  if (member.fingerprint === null) return ['added'];
  const kinds = fingerprint.changesSince(member.fingerprint);
  if (kinds && member.state === 'found') return kinds;
  // The client may have been told of a protection while the person could not be given, so it is told again.
  if (person.level !== 'ugradert') return [...new Set<ChangeKind>(['protection', ...(kinds ?? [])])];
  return kinds?.length ? kinds : ['other'];
}

/** Gives `undefined` when the member's row is right as it is. */
export function compare(member: MemberRow, reading: Reading): Update | undefined {
  if (typeof reading === 'string') {
    if (member.state === reading) return undefined;
    const kind = reading === 'unknown' ? 'status' : 'other';
    return { member: { ...member, state: reading }, kinds: member.state === 'new' ? [] : [kind] };
  }
  const { person, fingerprint } = reading;
  if (member.state === 'found' && member.fingerprint === fingerprint.text) return undefined;
  return {
    member: { ...member, state: 'found', fingerprint: fingerprint.text },
    kinds: kindsOf(member, reading),
    person,
  };
}

export async function storeMembers(trx: Db, members: readonly MemberRow[]): Promise<void> {
  const rows = members.map(({ list_id, number, state, fingerprint }) => ({
    list_id,
    number,
    state,
    fingerprint,
  }));
  await inSlices(rows, (slice) =>
    trx
      .insertInto('watch_members')
      .values(slice)
      .onConflict((conflict) =>
        conflict.columns(['list_id', 'number']).doUpdateSet((row) => ({
          state: row.ref('excluded.state'),
          fingerprint: row.ref('excluded.fingerprint'),
        })),
      ),
  );
}

/** An alias stays after a merge is undone. It can only cause a reading, and that finds no change. */
async function storeAliases(trx: Db, updates: readonly Update[]): Promise<void> {
  const rows = updates.flatMap(({ member: { list_id, number }, person }) =>
    (person?.numbers ?? []).flatMap((alias) => (alias === number ? [] : { list_id, number, alias })),
  );
  await inSlices(rows, (slice) =>
    trx
      .insertInto('watch_aliases')
      .values(slice)
      .onConflict((conflict) => conflict.doNothing()),
  );
}

/**
 * Stores updates to members that the transaction has read under the lock. Gives the positions that each list's changes
 * got. Those go by number, since the order of the readings follows the events.
 */
export async function storeUpdates(trx: Db, updates: readonly Update[]): Promise<Map<string, Span>> {
  await storeMembers(
    trx,
    updates.map(({ member }) => member),
  );
  await storeAliases(trx, updates);
  const told = updates
    .filter(({ kinds }) => kinds.length > 0)
    .map(({ member, kinds }) => ({ ...member, kinds }))
    .sort((a, b) => a.number.localeCompare(b.number));
  const spans = new Map<string, Span>();
  for (const [listId, changes] of groupedBy(told, ({ list_id }) => list_id))
    spans.set(listId, await logChanges(trx, listId, changes));
  return spans;
}
