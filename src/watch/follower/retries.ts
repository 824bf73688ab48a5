/** When a number is read next, going by what its reading found. Pure but for the clock. */
import type { Miss } from '../../lookup/members.js';
import { earliest, fromNow } from '../context.js';
import { LAG_INTERVALS } from '../queue.js';
import type { MemberRow, QueueRow } from '../tables.js';

/** A register can deny a person whom it has just told of, so one miss is not believed. */
const MISSES_TO_BELIEVE = 3;
/** With the waits between them, these take about 220 poll intervals. */
const FAILURES_TO_BELIEVE = 12;
/** The poll intervals before a further reading, by how many are left after it. A protection gets all three. */
const REREAD_INTERVALS = [LAG_INTERVALS, 2, 1];
const LONGEST_RETRY_INTERVALS = 32;
/** For a number that nobody watches. The next pass finds what it was about. */
const MOST_FAILURES_UNWATCHED = 10;

export function isBelieved(row: QueueRow): boolean {
  return row.misses + 1 >= MISSES_TO_BELIEVE;
}

/** For a row whose reading has just failed. `failing_since` says that the one before failed in the same way. */
export function hasFailedLong(row: QueueRow): boolean {
  return row.failing_since !== null && row.failures + 1 >= FAILURES_TO_BELIEVE;
}

function reread(row: QueueRow, pollMs: number): QueueRow | undefined {
  if (row.rereads === 0) return undefined;
  const rereads = row.rereads - 1;
  const due_at = fromNow((REREAD_INTERVALS[rereads] ?? 1) * pollMs);
  return { ...row, rereads, due_at, misses: 0, failures: 0, failing_since: null };
}

export function retry(row: QueueRow, pollMs: number): QueueRow {
  const due_at = fromNow(Math.min(2 ** row.failures, LONGEST_RETRY_INTERVALS) * pollMs);
  return { ...row, due_at, failures: row.failures + 1, failing_since: null };
}

/**
 * The row that takes this one's place, if any. `members` are those that it was read for, as they were before. After a
 * failure they are only those that it failed for, since another organisation's gateway may have given the person.
 */
export function nextRow(
  row: QueueRow,
  miss: Miss | undefined,
  members: readonly MemberRow[],
  pollMs: number,
): QueueRow | undefined {
  if (miss === undefined) return reread(row, pollMs);
  if (members.length === 0 && row.failures >= MOST_FAILURES_UNWATCHED) return undefined;
  if (miss === 'failed') {
    // A list that has been told that the person cannot be read is not behind.
    const isUntold = members.some(({ state }) => state !== 'unreadable');
    return {
      ...retry(row, pollMs),
      failing_since: isUntold ? earliest(row.due_at, row.failing_since) : null,
    };
  }
  const isSettled = isBelieved(row) || (members.length > 0 && members.every(({ state }) => state === miss));
  // A document can be mended without an event, so it is tried until it can be read.
  if (miss === 'unknown' && isSettled) return reread(row, pollMs);
  return { ...retry(row, pollMs), misses: row.misses + 1 };
}
