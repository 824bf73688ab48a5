import type { Store } from '../platform/database/store.js';
import type { Db, Instant } from '../platform/database/tables.js';
import type { Fingerprints } from './fingerprint.js';

/** What watch lists depend on, in a request and in the background. */
export interface Watch {
  readonly store: Store;
  readonly fingerprints: Fingerprints;
  /** How often the feed is read. The other waits are counted in these intervals. */
  readonly pollMs: number;
}

/**
 * Every transaction that writes to a list or the queue holds this lock, and takes it before the audit chain's. So
 * changes get their positions in the order of their commits, and a poll cannot pass one that is not committed yet.
 */
const LOCK = 'watch lists';

export function lockWatch({ store }: Watch, trx: Db): Promise<void> {
  return store.lock(trx, LOCK);
}

export function exclusively<T>({ store }: Watch, work: (trx: Db) => Promise<T>): Promise<T> {
  return store.exclusively(LOCK, work);
}

export const DAY_MS = 86_400_000;

export function fromNow(ms = 0): Instant {
  return new Date(Date.now() + ms).toISOString();
}

export function earliest(first: Instant, ...others: (Instant | null | undefined)[]): Instant {
  return others.reduce<Instant>((soonest, each) => (each && each < soonest ? each : soonest), first);
}
