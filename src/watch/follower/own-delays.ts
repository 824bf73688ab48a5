/**
 * Finds the organisations whose lists are behind for a reason of their own, so that they are warned and nobody else is.
 * This must not go by failed readings. Those follow events, so an organisation could withdraw its own delegation, and
 * learn from the warning when a shielded member has moved.
 */
import { mapConcurrently } from '../../platform/concurrency.js';
import { asProblem } from '../../platform/problem.js';
import { retryNow } from '../queue.js';
import type { FollowerParts } from './context.js';
import type { Term } from './lease.js';

/** An organisation that is well is checked in one of this many rounds, and one that is not in every round. */
const ROUNDS_BETWEEN_CHECKS = 5;
const CHECKS_AT_ONCE = 8;

/** Call the function that this gives once a round, with the organisations that have a list. */
export function createDelayCheck(
  { gateway: shared, entitlementOf, reports }: FollowerParts,
  stopIfStopping: () => void,
): (term: Term, organisations: readonly string[]) => Promise<void> {
  let round = 0;

  async function isRefused(organisation: string): Promise<boolean> {
    const { gateway } = entitlementOf(organisation);
    if (gateway === shared) return false;
    stopIfStopping();
    try {
      await gateway.checkConnection();
      return false;
    } catch (error) {
      reports.onFailure(asProblem(error));
      return true;
    }
  }

  return async (term, organisations) => {
    round++;
    const excluded = new Set(term.state.excluded?.split(','));
    const before = new Set(term.state.delayed ? term.state.delayed.split(',') : []);
    const inTurn = new Set(organisations.filter((_, index) => (index + round) % ROUNDS_BETWEEN_CHECKS === 0));
    const found = await mapConcurrently(organisations, CHECKS_AT_ONCE, async (organisation) => {
      // One that has got its right back is behind until the pass has read its members.
      if (excluded.has(organisation) || (before.has(organisation) && term.state.gap_since !== null))
        return [organisation];
      const isDue = before.has(organisation) || inTurn.has(organisation);
      return isDue && (await isRefused(organisation)) ? [organisation] : [];
    });
    const delayed = new Set(found.flat());
    const isAnyBack = [...before].some((organisation) => !delayed.has(organisation));
    if (isAnyBack || delayed.size !== before.size)
      await term.save({ delayed: [...delayed].join() }, isAnyBack ? retryNow : undefined);
  };
}
