/** Turns the feed's events into readings to be made. An event means only "read this person again". */
import type { EventHint, Feed, FeedEvent } from '../../gateways/feed.js';
import type { Db, Instant } from '../../platform/database/tables.js';
import { fromNow } from '../context.js';
import { enqueue, PRIORITY, type Wanted } from '../queue.js';
import { groupedBy, inSlices } from '../rows.js';
import type { FollowerParts, Gap } from './context.js';
import type { Term } from './lease.js';
import { newPass } from './pass.js';

/** The latest number can come from a slower replica of the register, so one answer below our cursor proves nothing. */
const ROUNDS_TO_BELIEVE_A_REWIND = 3;

const URGENCY: Record<EventHint, Pick<Wanted, 'priority' | 'rereads'>> = {
  protection: { priority: PRIORITY.protection, rereads: 3 },
  identity: { priority: PRIORITY.urgent, rereads: 1 },
  death: { priority: PRIORITY.urgent, rereads: 1 },
  unknown: { priority: PRIORITY.urgent, rereads: 1 },
  routine: { priority: PRIORITY.routine, rereads: 1 },
};

/** For each event, the numbers to read. */
async function numbersToRead(db: Db, events: readonly FeedEvent[]): Promise<string[][]> {
  const rows = await inSlices([...new Set(events.map(({ number }) => number))], (slice) =>
    db
      .selectFrom('watch_members')
      .select(['number', 'number as alias'])
      .where('number', 'in', slice)
      .union(db.selectFrom('watch_aliases').select(['number', 'alias']).where('alias', 'in', slice)),
  );
  const byAlias = groupedBy(rows, ({ alias }) => alias);
  return events.map(
    ({ number, hint }) =>
      // An event about identity can name a member's new number, so it is looked into though nobody watches it.
      byAlias.get(number)?.map((member) => member.number) ?? (hint === 'identity' ? [number] : []),
  );
}

export interface FeedReader {
  /** Reads up to the feed's latest event. `betweenPages` is told whether the page before it had anything urgent. */
  catchUp(term: Term, betweenPages: (isUrgent: boolean) => Promise<void>): Promise<void>;
}

export function createFeedReader({ watch, reports }: FollowerParts, feed: Feed): FeedReader {
  let roundsBelowCursor = 0;

  /** What came before the new cursor is made up for by reading everyone. */
  async function startAt(term: Term, cursor: number, now: Instant, gap?: Gap): Promise<void> {
    const pass = newPass(term.state, term.state.read_at ?? now);
    await term.save({ ...pass, name: feed.name, cursor, read_at: now, event_at: now });
    roundsBelowCursor = 0;
    if (gap) reports.onGap(gap);
  }

  /** The readings and the cursor are stored together, so a crash loses neither. Says whether any is urgent. */
  async function takeIn(term: Term, events: readonly FeedEvent[], cursor: number): Promise<boolean> {
    // The events are no older than this, which is how far behind we are while they wait.
    const due_at = term.state.read_at ?? fromNow();
    const numbers = await numbersToRead(watch.store.db, events);
    const wanted = events.flatMap(({ hint }, index) =>
      (numbers[index] ?? []).map((number) => ({ number, due_at, ...URGENCY[hint] })),
    );
    await term.save(
      { cursor, event_at: fromNow() },
      wanted.length > 0 ? (trx) => enqueue(trx, wanted) : undefined,
    );
    const watched = numbers.filter((some) => some.length > 0).length;
    reports.onEvents('watched', watched);
    reports.onEvents('unwatched', events.length - watched);
    return wanted.some(({ priority }) => priority <= PRIORITY.urgent);
  }

  return {
    async catchUp(term, betweenPages) {
      const now = fromNow();
      const latest = await feed.latest();
      let { cursor } = term.state;
      if (cursor === null) return startAt(term, latest, now);
      if (term.state.name !== feed.name) return startAt(term, latest, now, 'other-feed');
      if (latest < cursor) {
        if (++roundsBelowCursor >= ROUNDS_TO_BELIEVE_A_REWIND)
          await startAt(term, latest, now, 'feed-rewound');
        return;
      }
      roundsBelowCursor = 0;

      for (;;) {
        const page = await feed.after(cursor);
        if (page === 'too-old') return startAt(term, latest, now, 'cursor-too-old');
        // The cursor moves only to an event that we have received, never to the one that was announced.
        if (page.cursor === cursor) break;
        const isUrgent = await takeIn(term, page.events, page.cursor);
        reports.onEvents('unreadable', page.unreadable);
        cursor = page.cursor;
        if (cursor >= latest) break;
        await betweenPages(isUrgent);
      }
      if (cursor >= latest) await term.save({ read_at: now });
    },
  };
}
