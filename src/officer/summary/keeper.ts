/** Keeps the summary up with the log: in the background, and before a page reads it. */
import { singleFlight } from '../../platform/concurrency.js';
import type { Engine } from '../../platform/database/engine.js';
import { foldSlice, forgetBefore } from './fold.js';

const EVERY_MS = 5000;
/** A page waits for this many slices. A longer backlog is left to the background. */
const SLICES_PER_PAGE = 10;

export interface Summary {
  /** Resolves with whether the summary holds every record so far. */
  readonly catchUp: () => Promise<boolean>;
  readonly stop: () => Promise<void>;
}

export function startSummary(store: Pick<Engine, 'db' | 'searches'>, onFailure: () => void): Summary {
  let latest: Promise<unknown> = Promise.resolve();
  let isStopped = false;
  let knownFirst = 1;

  /** One at a time. A page cannot share a slice that is under way, since that may have started before its own mark. */
  async function fold(mostSlices: number): Promise<boolean> {
    for (let done = 0; done < mostSlices && !isStopped; done++) {
      const slice = latest.then(() => foldSlice(store));
      latest = slice.catch(() => undefined);
      if (await slice) return true;
    }
    return false;
  }

  async function followPruning(): Promise<void> {
    const first = await store.searches
      .selectFrom('audit_log')
      .select('seq')
      .orderBy('seq')
      .limit(1)
      .executeTakeFirst();
    if (first === undefined || first.seq === knownFirst) return;
    await forgetBefore(store.db, first.seq);
    knownFirst = first.seq;
  }

  const inBackground = singleFlight(() => fold(Infinity).then(followPruning).catch(onFailure));
  let background = inBackground();
  const timer = setInterval(() => void (background = inBackground()), EVERY_MS).unref();

  return {
    catchUp: () => fold(SLICES_PER_PAGE),
    async stop() {
      isStopped = true;
      clearInterval(timer);
      await background;
    },
  };
}
