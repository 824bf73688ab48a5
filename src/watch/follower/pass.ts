/**
 * A pass reads every member again, at the lowest priority. One is made every four weeks, since the feeds have been seen
 * to miss things, and one whenever we know that something may have been missed.
 */
import { DAY_MS, earliest, fromNow } from '../context.js';
import { enqueue, PRIORITY } from '../queue.js';
import { storeUpdates, type Update } from '../readings.js';
import type { Instant } from '../../platform/database/tables.js';
import { membersWith, type FollowerParts } from './context.js';
import type { FeedState, Term } from './lease.js';

/** This leaves a pass two days to end within the 30 that we promise. */
const DAYS_BETWEEN_PASSES = 28;
const NUMBERS_PER_STEP = 500;

/** The change of state that begins a pass. With `missedSince`, the lists count as behind until it is done. */
export function newPass({ gap_since }: FeedState, missedSince?: Instant): Partial<FeedState> {
  return {
    pass_at: fromNow(),
    pass_after: '',
    gap_since: missedSince ? earliest(missedSince, gap_since) : gap_since,
  };
}

/** `organisations` are those that have a list. */
export async function beginPassIfDue(
  { watch: { fingerprints }, entitlementOf, reports }: FollowerParts,
  term: Term,
  organisations: readonly string[],
): Promise<void> {
  const { state } = term;
  const { recipe } = fingerprints;
  const mayWatch = (organisation: string): boolean => entitlementOf(organisation).rights.has('person.watch');
  const excluded = organisations.filter((organisation) => !mayWatch(organisation)).join();
  const gap =
    state.recipe !== null && !fingerprints.canCompare(state.recipe)
      ? 'key-missing'
      : state.excluded && state.excluded.split(',').some(mayWatch)
        ? 'right-restored'
        : undefined;
  // A pass also moves every fingerprint to a new key or format.
  const isDue = state.recipe !== recipe || (state.pass_at ?? '') < fromNow(-DAYS_BETWEEN_PASSES * DAY_MS);
  if (gap || isDue) await term.save({ ...newPass(state, gap && fromNow()), recipe, excluded });
  else if (excluded !== state.excluded) await term.save({ excluded });
  if (gap) reports.onGap(gap);
}

/** Queues the next members of the pass, if one is under way. Call it only when nothing in the queue is due. */
export async function continuePass({ watch }: FollowerParts, term: Term): Promise<boolean> {
  const after = term.state.pass_after;
  if (after === null) return false;
  const next = await watch.store.db
    .selectFrom('watch_members')
    .select('number')
    .distinct()
    .where('number', '>', after)
    .orderBy('number')
    .limit(NUMBERS_PER_STEP)
    .execute();
  const numbers = next.map(({ number }) => number);
  const last = numbers.at(-1);
  if (last === undefined) {
    await term.save({ pass_after: null, gap_since: null });
    return false;
  }

  await term.save({ pass_after: last }, async (trx) => {
    const members = (await membersWith(trx, numbers)).filter(({ state }) => state !== 'new');
    // Without its key a fingerprint says nothing, so the member comes anew. That is done here and never on an event,
    // whose time it would give away.
    const anew = members
      .filter(({ fingerprint }) => fingerprint !== null && !watch.fingerprints.canCompare(fingerprint))
      .map((member): Update => ({
        member: { ...member, state: 'new', fingerprint: null },
        kinds: ['added'],
      }));
    await storeUpdates(trx, anew);
    const now = { priority: PRIORITY.upkeep, due_at: fromNow(), rereads: 0 };
    await enqueue(
      trx,
      members.map(({ number }) => ({ number, ...now })),
    );
  });
  return true;
}
