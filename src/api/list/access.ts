import type { Requirement } from '../../access/caller.js';
import { Problem } from '../../platform/problem.js';
import type { CallerContext } from '../endpoint.js';

export const WATCH_REQUIREMENT: Requirement = { scopes: ['person.read', 'person.watch'] };

/** Without a feed, every poll would say that nothing has changed. */
export function requireFeed({ feed }: Pick<CallerContext['gateway'], 'feed'>): void {
  if (feed !== undefined) return;
  throw new Problem(
    'watch-unavailable',
    "This service's gateway to the register has no feed of events, so it cannot tell who has changed. Ask its operator.",
  );
}
