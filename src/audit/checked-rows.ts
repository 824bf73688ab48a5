/** Reads records and checks each against the one before it. Verifying, exporting and pruning all stand on this. */
import type { KeyRing } from '../platform/service-keys.js';
import type { Break } from './breaks.js';
import { allRows, EMPTY_HEAD, link, readHead, type ChainHead } from './chain.js';
import { accessTo, lastCheckpoint, type Readable } from './signed-heads.js';
import type { AuditRow } from './tables.js';

export interface CheckedRow {
  readonly row: AuditRow;
  /** Why the record cannot be trusted. */
  readonly fault?: Break;
}

/** A checkpoint is looked for at every gap and not only at the start, since the log can be pruned while it is read. */
async function acrossGap(
  store: Readable,
  keys: KeyRing,
  previous: ChainHead,
  seq: number,
): Promise<ChainHead> {
  if (previous.seq === 0 && (await accessTo(store, 'audit_checkpoints', 'select')) === 'denied') {
    throw new Error(
      `The log starts at record ${seq}, and this role cannot see whether it was pruned. Grant it select on audit_checkpoints.`,
    );
  }
  const checkpoint = await lastCheckpoint(store, keys, seq);
  return checkpoint && checkpoint.seq > previous.seq ? checkpoint : previous;
}

function faultIn(row: AuditRow, previous: ChainHead, keys: KeyRing): Break | undefined {
  const own = { first: row.seq, last: row.seq };
  if (row.seq <= previous.seq) return { kind: 'inserted', ...own };
  if (row.seq > previous.seq + 1) return { kind: 'missing', first: previous.seq + 1, last: row.seq - 1 };
  const key = keys.find(({ id }) => id === row.key_id);
  if (key === undefined) return { kind: 'unknown-key', ...own };
  return link(previous, row, key).hash === row.hash ? undefined : { kind: 'changed', ...own };
}

/** The log after record `after` and up to record `end`, a page at a time. It goes on past a break. */
export async function* checkedRows(
  store: Readable,
  keys: KeyRing,
  { after, end }: { after?: number; end: number },
): AsyncGenerator<CheckedRow[]> {
  let previous = after === undefined ? EMPTY_HEAD : await readHead(store.searches, after);
  for await (const rows of allRows(store.searches, after, end)) {
    const page: CheckedRow[] = [];
    for (const row of rows) {
      if (row.seq > previous.seq + 1) previous = await acrossGap(store, keys, previous, row.seq);
      page.push({ row, fault: faultIn(row, previous, keys) });
      if (row.seq > previous.seq) previous = row;
    }
    yield page;
  }
}

/** Which of a page of records are not as they were written, by id. It cannot tell that others have been removed. */
export async function brokenAmong(
  store: Readable,
  keys: KeyRing,
  ids: readonly string[],
): Promise<Set<string>> {
  if (ids.length === 0) return new Set();
  const rows = await store.searches
    .selectFrom('audit_log as record')
    .leftJoin('audit_log as earlier', (join) =>
      join.on((eb) => eb('earlier.seq', '=', eb('record.seq', '-', 1))),
    )
    .selectAll('record')
    .select('earlier.hash as earlier_hash')
    .where('record.id', 'in', ids)
    .execute();
  const broken = new Set(ids);
  for (const { earlier_hash: hash, ...row } of rows) {
    const previous =
      hash === null
        ? ((await lastCheckpoint(store, keys, row.seq)) ?? EMPTY_HEAD)
        : { seq: row.seq - 1, hash };
    if (faultIn(row, previous, keys) === undefined) broken.delete(row.id);
  }
  return broken;
}
