/** The background work for watch lists. Every replica runs it, and the one with the lease does the work. */
import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import { asProblem, Problem } from '../../platform/problem.js';
import { earliest } from '../context.js';
import { eraseSome, forgetSomeBookmarks } from '../erasure.js';
import { oldestUnread, PRIORITY } from '../queue.js';
import type { FollowerParts } from './context.js';
import { createPace } from './give-way.js';
import { createLease, LeaseLost, type Term } from './lease.js';
import { createDelayCheck } from './own-delays.js';
import { createOwnReader } from './own-reading.js';
import { beginPassIfDue, continuePass } from './pass.js';
import { createFeedReader } from './read-feed.js';
import { readBatch } from './read-queue.js';

export interface FeedFollower {
  /** Call this for each request, so that the background can give way. */
  noteRequest(): void;
  /** Ends the step under way, and hands the lease on. */
  stop(): Promise<void>;
}

export function followFeed(parts: FollowerParts): FeedFollower {
  const { watch, gateway, reports } = parts;
  const { db } = watch.store;
  const stopping = new AbortController();
  const lease = createLease(watch);
  const feedReader = gateway.feed && createFeedReader(parts, gateway.feed);
  const reader = createOwnReader(parts, stopIfStopping);
  const checkDelays = createDelayCheck(parts, stopIfStopping);
  const pace = createPace(pause, watch.pollMs / 4);
  /** Whether the stored state may be left from a time when there were lists. */
  let mayHaveState = true;

  function stopIfStopping(): void {
    if (stopping.signal.aborted) throw new Problem('caller-gone', 'The service is stopping.');
  }

  function pause(ms: number): Promise<void> {
    return delay(Math.max(0, ms), undefined, { signal: stopping.signal, ref: false }).catch(() => undefined);
  }

  async function giveWay(): Promise<void> {
    await pace.giveWay();
    stopIfStopping();
  }

  /** A failure is reported, and the next part of the round still runs. */
  async function attempt(work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof LeaseLost) throw error;
      if (!stopping.signal.aborted) reports.onFailure(asProblem(error));
    }
  }

  /** Takes steps until one finds nothing to do, or the next round is due. */
  async function until(endsAt: number, step: () => Promise<boolean>): Promise<void> {
    while ((await step()) && performance.now() < endsAt) await giveWay();
  }

  async function follow(term: Term, organisations: readonly string[], endsAt: number): Promise<void> {
    if (feedReader === undefined) return;
    await beginPassIfDue(parts, term, organisations);
    await attempt(() =>
      feedReader.catchUp(term, async (isUrgent) => {
        // A protection does not wait for the rest of a long burst to be taken in.
        if (isUrgent) await attempt(() => readBatch(parts, reader, term, PRIORITY.urgent));
        await giveWay();
      }),
    );
    // Reading gets its share of the round also when the feed took all of it.
    const readUntil = Math.max(endsAt, performance.now() + watch.pollMs / 2);
    await attempt(() =>
      until(
        readUntil,
        async () => (await readBatch(parts, reader, term, PRIORITY.upkeep)) || continuePass(parts, term),
      ),
    );
    const { read_at, gap_since } = term.state;
    if (read_at !== null)
      await term.save({ current_at: await oldestUnread(db, earliest(read_at, gap_since)) });
    await checkDelays(term, organisations);
  }

  /** The feed is read only while there is a list. The next list begins at the feed's end, as the first one did. */
  async function forgetState(): Promise<void> {
    if (await db.selectFrom('watch_feed').select('id').executeTakeFirst()) {
      await lease.hold((term) =>
        term.save({}, async (trx) => {
          if (await trx.selectFrom('watch_lists').select('id').limit(1).executeTakeFirst()) return;
          await trx.deleteFrom('watch_queue').execute();
          await trx.deleteFrom('watch_feed').execute();
        }),
      );
    } else mayHaveState = false;
  }

  async function round(endsAt: number): Promise<void> {
    const lists = await db
      .selectFrom('watch_lists')
      .select('organisation')
      .distinct()
      .orderBy('organisation')
      .execute();
    if (lists.length === 0) return mayHaveState ? forgetState() : undefined;
    mayHaveState = true;
    await lease.hold(async (term) => {
      const organisations = lists.map(({ organisation }) => organisation);
      await follow(term, organisations, endsAt);
      await until(endsAt, async () => (await eraseSome(parts)) || forgetSomeBookmarks(db));
    });
  }

  async function run(): Promise<void> {
    while (!stopping.signal.aborted) {
      pace.begin();
      const endsAt = performance.now() + watch.pollMs;
      await attempt(() => round(endsAt));
      await pause(endsAt - performance.now());
    }
    await lease.giveUp();
  }

  const running = run();
  return {
    noteRequest: () => pace.noteRequest(),
    stop() {
      stopping.abort();
      return running;
    },
  };
}
