/** Prunes in the background, for AUDIT_RETENTION_DAYS. Every replica may run it. */
import type { Store } from '../platform/database/store.js';
import { Problem } from '../platform/problem.js';
import type { KeyRing } from '../platform/service-keys.js';
import { prune, PrunedByAnother, type Pruned } from './prune.js';
import { lastCheckpoint } from './signed-heads.js';

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const CHECK_EVERY_MS = HOUR_MS / 6;

const ACTOR = { clientId: 'freg-fhir', route: 'AUDIT_RETENTION_DAYS' };

interface Log {
  info(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/**
 * At most one day's records go in an hour, whatever the number of replicas and restarts. A clock that jumps ahead, or
 * a mistyped setting, then cannot empty the log before anyone notices.
 */
export async function pruneExpired(
  store: Store,
  keys: KeyRing,
  days: number,
  signal?: AbortSignal,
): Promise<Pruned | undefined> {
  const now = Date.now();
  const checkpoint = await lastCheckpoint(store, keys);
  if (checkpoint && Math.abs(now - Date.parse(checkpoint.madeAt)) < HOUR_MS) return undefined;
  const oldest = await store.searches
    .selectFrom('audit_log')
    .select('recorded')
    .where('recorded', '<=', new Date(now).toISOString())
    .orderBy('seq')
    .limit(1)
    .executeTakeFirst();
  if (oldest === undefined) return undefined;
  const before = new Date(Math.min(now - days * DAY_MS, Date.parse(oldest.recorded) + DAY_MS)).toISOString();
  return prune(store, keys, { before, actor: ACTOR, signal });
}

/** Returns the function that stops it, which waits for the step under way. */
export function startRetention(
  store: Store,
  keys: KeyRing,
  days: number | undefined,
  log: Log,
): () => Promise<void> {
  if (days === undefined) return () => Promise.resolve();
  const stopping = new AbortController();
  let running: Promise<void> | undefined;

  const run = async (): Promise<void> => {
    const failed = (detail?: string): void => log.error({ detail }, 'the audit log could not be pruned');
    try {
      const {
        removed = 0,
        upTo,
        faults = [],
      } = (await pruneExpired(store, keys, days, stopping.signal)) ?? {};
      if (removed > 0) log.info({ removed, upTo }, 'the audit log was pruned');
      if (faults.length > 0) failed(faults.join(' '));
    } catch (error) {
      if (error instanceof Problem) failed(error.options.detail);
      else if (!(error instanceof PrunedByAnother)) failed(String(error));
    }
  };

  const start = (): void => void (running ??= run().finally(() => (running = undefined)));
  const timer = setInterval(start, CHECK_EVERY_MS).unref();
  start();
  return async () => {
    clearInterval(timer);
    stopping.abort();
    await running;
  };
}
