/**
 * A member for whom the register keeps failing is in the end told as unreadable. Until then every list is warned that
 * changes are delayed, and one person must not keep that warning on for good.
 */
import type { Entitlement } from '../../access/organisations.js';
import type { Member, Outcomes } from '../../lookup/members.js';
import type { QueueRow } from '../tables.js';
import type { FollowerParts, ListedMember } from './context.js';
import type { Term } from './lease.js';
import type { OwnReader } from './own-reading.js';
import { hasFailedLong } from './retries.js';

type Gateway = Entitlement['gateway'];

/** More than one, since the register may have begun to fail for one of these too. */
const OTHERS_TRIED = 3;

/** A few members who are read through this gateway, and who were found when they were last read. */
async function othersAt(
  { watch, entitlementOf }: FollowerParts,
  term: Term,
  gateway: Gateway,
): Promise<string[]> {
  const { db } = watch.store;
  const excluded = new Set(term.state.excluded?.split(','));
  const lists = await db
    .selectFrom('watch_lists')
    .select(['id', 'organisation'])
    .where('erased_at', 'is', null)
    .execute();
  const others = new Set<string>();
  for (const { id, organisation } of lists) {
    if (others.size >= OTHERS_TRIED) break;
    if (excluded.has(organisation) || entitlementOf(organisation).gateway !== gateway) continue;
    const members = await db
      .selectFrom('watch_members')
      .select('number')
      .where((row) => row.and({ list_id: id, state: 'found' }))
      .where('number', 'not in', db.selectFrom('watch_queue').select('number').where('failures', '>', 0))
      .limit(OTHERS_TRIED - others.size)
      .execute();
    for (const { number } of members) others.add(number);
  }
  return [...others];
}

/** One gateway's part of a batch. */
export interface Attempt {
  readonly gateway: Gateway;
  readonly members: readonly ListedMember[];
  readonly rows: ReadonlyMap<string, QueueRow>;
  readonly outcomes: Outcomes<Member>['byNumber'];
}

/**
 * The numbers to give up on. The register must give someone else at the same time. Otherwise it may be failing for
 * everyone, and to name those whom we tried to read would tell who has had a hidden event.
 */
export async function lastingFailures(
  parts: FollowerParts,
  reader: OwnReader,
  term: Term,
  { gateway, members, rows, outcomes }: Attempt,
): Promise<Set<string>> {
  const failing = members.flatMap(({ number, state }) => {
    const row = rows.get(number);
    return outcomes.get(number) === 'failed' && state !== 'unreadable' && row && hasFailedLong(row)
      ? number
      : [];
  });
  if (failing.length === 0) return new Set();
  const { byNumber } = await reader.members(gateway, await othersAt(parts, term, gateway));
  return new Set([...byNumber.values()].some((outcome) => typeof outcome !== 'string') ? failing : []);
}
