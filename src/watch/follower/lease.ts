/** One replica at a time follows the feed. Another takes over when its lease has run out. */
import { randomUUID } from 'node:crypto';
import type { Db } from '../../platform/database/tables.js';
import { exclusively, fromNow, type Watch } from '../context.js';
import type { FeedRow } from '../tables.js';

const LEASE_INTERVALS = 2;
const SHORTEST_LEASE_MS = 2000;

export type FeedState = Omit<FeedRow, 'id' | 'holder' | 'lease_until'>;

/** The stored state is no longer the one that this round began with, so the round must end. */
export class LeaseLost extends Error {}

/** One round's hold on the lease. */
export interface Term {
  readonly state: FeedState;
  /** Stores a change to the state together with `work`, or neither if another replica has taken over. */
  save(change: Partial<FeedState>, work?: (trx: Db) => Promise<void>): Promise<void>;
}

export interface Lease {
  /** Runs a round if the lease is ours or free, and renews it for as long as the round takes. */
  hold(round: (term: Term) => Promise<void>): Promise<void>;
  /** Lets another replica take over at once. */
  giveUp(): Promise<void>;
}

export function createLease(watch: Watch): Lease {
  const { db } = watch.store;
  const holder = randomUUID();
  const leaseMs = Math.max(LEASE_INTERVALS * watch.pollMs, SHORTEST_LEASE_MS);
  let isHeld = false;

  function take(): Promise<FeedRow | undefined> {
    const claim = { holder, lease_until: fromNow(leaseMs) };
    return db
      .insertInto('watch_feed')
      .values({ id: 1, ...claim })
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet(claim)
          .where((row) =>
            row.or([
              row('watch_feed.holder', '=', holder),
              row('watch_feed.lease_until', '<', fromNow()),
              // A lease that was taken while a clock ran far ahead must not last until that date comes.
              row('watch_feed.lease_until', '>', fromNow(leaseMs + 60 * 60_000)),
            ]),
          ),
      )
      .returningAll()
      .executeTakeFirst();
  }

  async function renew(forMs: number): Promise<void> {
    // If this fails, the lease runs out, and `save` finds that out.
    await db
      .updateTable('watch_feed')
      .set({ lease_until: fromNow(forMs) })
      .where('holder', '=', holder)
      .execute()
      .catch(() => undefined);
  }

  function termOf(taken: FeedState): Term {
    let state = taken;
    async function update(on: Db, change: Partial<FeedState>): Promise<FeedState> {
      const row = await on
        .updateTable('watch_feed')
        .set({ ...change, lease_until: fromNow(leaseMs) })
        .where('holder', '=', holder)
        // The cursor is another if the database has been restored under us.
        .where('cursor', state.cursor === null ? 'is' : '=', state.cursor)
        .returningAll()
        .executeTakeFirst();
      if (row === undefined) throw new LeaseLost();
      return row;
    }
    return {
      get state() {
        return state;
      },
      async save(change, work) {
        state = await (work === undefined
          ? update(db, change)
          : exclusively(watch, async (trx) => {
              const updated = await update(trx, change);
              await work(trx);
              return updated;
            }));
      },
    };
  }

  return {
    async hold(round) {
      const taken = await take();
      isHeld = taken !== undefined;
      if (taken === undefined) return;
      const renewal = setInterval(() => void renew(leaseMs), leaseMs / 3).unref();
      try {
        await round(termOf(taken));
      } catch (error) {
        if (!(error instanceof LeaseLost)) throw error;
      } finally {
        clearInterval(renewal);
      }
    },
    async giveUp() {
      if (isHeld) await renew(-leaseMs);
      isHeld = false;
    },
  };
}
