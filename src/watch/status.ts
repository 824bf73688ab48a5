/** How far behind the feed the lists are, as any replica can read it. */
import type { Db, Instant } from '../platform/database/tables.js';
import { fromNow, type Watch } from './context.js';
import type { ListRow } from './tables.js';

export const DELAYED_INTERVALS = 15;

/**
 * It goes by all lists together. If it went by this list's own members, an outage would tell which lists have had an
 * event. An organisation's own trouble counts too, since that is found without regard to events.
 */
export async function isDelayed({ store, pollMs }: Watch, list: ListRow): Promise<boolean> {
  const feed = await store.db.selectFrom('watch_feed').select(['current_at', 'delayed']).executeTakeFirst();
  if (feed?.delayed?.split(',').includes(list.organisation)) return true;
  const limit = fromNow(-DELAYED_INTERVALS * pollMs);
  return list.created_at < limit && (feed?.current_at ?? '') < limit;
}

export interface WatchStatus {
  readonly lists: number;
  /** Everyone with an event from before this time has been read. */
  readonly currentAt: Instant;
  /** When the feed last had an event, or was first read. */
  readonly eventAt?: Instant;
  /** Readings that are due. */
  readonly waiting: number;
  /** Persons for whom the register has failed or found nobody, and who are tried again. */
  readonly setAside: number;
}

/** For the operator alone. It counts the queue, so run it on `store.searches`. Without any list there is no status. */
export async function readStatus(db: Db): Promise<WatchStatus | undefined> {
  const { lists, oldest } = await db
    .selectFrom('watch_lists')
    .select(({ fn }) => [fn.countAll<number>().as('lists'), fn.min('created_at').as('oldest')])
    .where('erased_at', 'is', null)
    .executeTakeFirstOrThrow();
  if (lists === 0) return undefined;
  const feed = await db.selectFrom('watch_feed').select(['current_at', 'event_at']).executeTakeFirst();
  const queue = await db
    .selectFrom('watch_queue')
    .select(({ fn }) => [
      fn.countAll<number>().filterWhere('due_at', '<=', fromNow()).as('waiting'),
      fn.countAll<number>().filterWhere('failures', '>', 0).as('setAside'),
    ])
    .executeTakeFirstOrThrow();
  return { lists, currentAt: feed?.current_at ?? oldest, eventAt: feed?.event_at ?? undefined, ...queue };
}
