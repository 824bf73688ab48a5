/** Reads the persons who are due, and logs what has changed for each list that has them. */
import type { Miss } from '../../lookup/members.js';
import type { Db } from '../../platform/database/tables.js';
import type { Problem } from '../../platform/problem.js';
import { mapInTurns } from '../../platform/turns.js';
import { dueRows, enqueue, PRIORITY, replaceRows, type Wanted } from '../queue.js';
import { compare, readingOf, storeUpdates, type Reading, type Update } from '../readings.js';
import { groupedBy, inSlices } from '../rows.js';
import type { MemberRow, QueueRow } from '../tables.js';
import { membersWith, type FollowerParts, type ListedMember } from './context.js';
import { lastingFailures } from './lasting-failures.js';
import type { Term } from './lease.js';
import type { OwnReader } from './own-reading.js';
import { isBelieved, nextRow, retry } from './retries.js';

/** Few enough that one answer from the register is parsed without holding up callers. */
const PERSONS_PER_BATCH = 200;

/** What has been found out about the rows of one batch. */
interface Batch {
  readonly rows: ReadonlyMap<string, QueueRow>;
  readonly misses: Map<string, Miss>;
  /** The members for whom the register failed, by number. */
  readonly failedFor: Map<string, ListedMember[]>;
  /** These stay in the queue as they are. */
  readonly unread: Set<string>;
  /** An organisation's own gateway was down for these. They are tried again, and put no other organisation behind. */
  readonly putOff: Set<string>;
  readonly updates: (Update & { readonly before: MemberRow })[];
  /** Every number of each person who was found, by the row's number. */
  readonly numbers: Map<string, readonly string[]>;
  outage?: Problem;
}

function noteMiss({ misses }: Batch, number: string, miss: Miss): void {
  if (misses.get(number) !== 'failed') misses.set(number, miss);
}

/** An organisation's members are read through its own gateway. Those that share a gateway share the reading. */
async function readWatched(
  parts: FollowerParts,
  reader: OwnReader,
  term: Term,
  batch: Batch,
  members: readonly ListedMember[],
): Promise<void> {
  const { watch, entitlementOf, reports } = parts;
  for (const [gateway, some] of groupedBy(
    members,
    ({ organisation }) => entitlementOf(organisation).gateway,
  )) {
    const byNumber = groupedBy(some, ({ number }) => number);
    const { byNumber: outcomes, outage } = await reader.members(gateway, [...byNumber.keys()]);
    // One organisation's trouble with its own agreement must not keep its members at the head of the queue.
    const isShared = gateway === parts.gateway;
    if (outage && isShared) batch.outage = outage;
    else if (outage) reports.onFailure(outage);
    const givenUp = await lastingFailures(parts, reader, term, {
      gateway,
      members: some,
      rows: batch.rows,
      outcomes,
    });

    await mapInTurns([...byNumber], ([number, watching]) => {
      const row = batch.rows.get(number);
      const outcome = givenUp.has(number) ? 'unreadable' : outcomes.get(number);
      if (row === undefined || outcome === undefined)
        return void (isShared ? batch.unread : batch.putOff).add(number);
      reports.onReadings(typeof outcome === 'string' ? outcome : 'found', 1);
      if (typeof outcome === 'string') noteMiss(batch, number, outcome);
      else batch.numbers.set(number, outcome.open.numbers);
      if (outcome === 'failed')
        return void batch.failedFor.set(number, (batch.failedFor.get(number) ?? []).concat(watching));
      if (typeof outcome === 'string' && !isBelieved(row) && !givenUp.has(number)) return;
      const reading: Reading =
        typeof outcome === 'string' ? outcome : readingOf(watch.fingerprints, number, outcome.open);
      for (const before of watching) {
        const update = compare(before, reading);
        if (update) batch.updates.push({ ...update, before });
      }
    });
  }
}

async function readNumbers(reader: OwnReader, batch: Batch, numbers: readonly string[]): Promise<void> {
  const { byNumber, outage } = await reader.numbers(numbers);
  batch.outage ??= outage;
  for (const number of numbers) {
    const outcome = byNumber.get(number);
    if (outcome === undefined) batch.unread.add(number);
    else if (typeof outcome === 'string') noteMiss(batch, number, outcome);
    else batch.numbers.set(number, outcome);
  }
}

/** A member whom a request has read since we began is left as it found them. That request queued them again. */
async function storeIfUnchanged(trx: Db, updates: Batch['updates']): Promise<void> {
  const textOf = ({ list_id, number, state, fingerprint }: MemberRow): string =>
    `${list_id} ${number} ${state} ${fingerprint}`;
  const stored = await membersWith(trx, [...new Set(updates.map(({ before }) => before.number))]);
  const now = new Set(stored.map(textOf));
  await storeUpdates(
    trx,
    updates.filter(({ before }) => now.has(textOf(before))),
  );
}

/** Members who turn out to have one of the batch's numbers, and whose list does not know that yet. */
async function newlyLinked(
  trx: Db,
  { rows, numbers }: Batch,
  isFollowed: (member: ListedMember) => boolean,
): Promise<Wanted[]> {
  const links = [...numbers].flatMap(([alias, all]) =>
    all.flatMap((number) => (rows.has(number) ? [] : { number, alias })),
  );
  const others = [...new Set(links.map(({ number }) => number))];
  const members = groupedBy((await membersWith(trx, others)).filter(isFollowed), ({ number }) => number);
  const aliases = await inSlices([...new Set(links.map(({ alias }) => alias))], (slice) =>
    trx.selectFrom('watch_aliases').selectAll().where('alias', 'in', slice),
  );
  const known = new Set(aliases.map(({ list_id, number, alias }) => `${list_id} ${number} ${alias}`));
  return links.flatMap(({ number, alias }) => {
    const row = rows.get(alias);
    const isNews = members.get(number)?.some(({ list_id }) => !known.has(`${list_id} ${number} ${alias}`));
    return row && isNews ? { number, priority: row.priority, due_at: row.due_at, rereads: 1 } : [];
  });
}

/** Reads one batch, and says whether anything was due. After an outage, it stores what it got and throws. */
export async function readBatch(
  parts: FollowerParts,
  reader: OwnReader,
  term: Term,
  leastUrgent: number,
): Promise<boolean> {
  const { store, fingerprints, pollMs } = parts.watch;
  const rows = await dueRows(store.db, PERSONS_PER_BATCH, leastUrgent);
  if (rows.length === 0) return false;
  const batch: Batch = {
    rows: new Map(rows.map((row) => [row.number, row])),
    misses: new Map(),
    failedFor: new Map(),
    unread: new Set(),
    putOff: new Set(),
    updates: [],
    numbers: new Map(),
  };

  // The pass deals with a fingerprint whose key is gone, and with an organisation that gets its right back.
  const excluded = new Set(term.state.excluded?.split(','));
  const isFollowed = ({ state, fingerprint, organisation }: ListedMember): boolean =>
    state !== 'new' &&
    !excluded.has(organisation) &&
    (fingerprint === null || fingerprints.canCompare(fingerprint));
  const members = (await membersWith(store.db, [...batch.rows.keys()])).filter(isFollowed);
  const watching = groupedBy(members, ({ number }) => number);
  await readWatched(parts, reader, term, batch, members);
  // One of these may be a member's new number.
  const unwatched = rows.filter(
    ({ number, priority }) => !watching.has(number) && priority <= PRIORITY.urgent,
  );
  await readNumbers(
    reader,
    batch,
    unwatched.map(({ number }) => number),
  );

  const read = rows
    .filter(({ number }) => !batch.unread.has(number))
    .map((row) => {
      const { number } = row;
      const readFor = batch.failedFor.get(number) ?? watching.get(number) ?? [];
      const next = nextRow(row, batch.misses.get(number), readFor, pollMs);
      return { row, next: next ?? (batch.putOff.has(number) ? retry(row, pollMs) : undefined) };
    });
  if (read.length > 0 || batch.updates.length > 0) {
    await term.save({}, async (trx) => {
      await storeIfUnchanged(trx, batch.updates);
      await replaceRows(trx, read);
      await enqueue(trx, await newlyLinked(trx, batch, isFollowed));
    });
  }
  if (batch.outage) throw batch.outage;
  return true;
}
