import type { Entitlement, EntitlementOf } from '../../access/organisations.js';
import type { WayOut } from '../../lookup/release.js';
import type { Db } from '../../platform/database/tables.js';
import type { Problem } from '../../platform/problem.js';
import type { WatchParts } from '../poll.js';
import { inSlices } from '../rows.js';
import type { MemberRow } from '../tables.js';

/** Why changes may have been missed, so that everyone is read again at once. */
export type Gap = 'cursor-too-old' | 'feed-rewound' | 'other-feed' | 'key-missing' | 'right-restored';

/** What the follower tells the operator. None of it names a person. */
export interface FollowerReports {
  readonly onEvents: (outcome: 'watched' | 'unwatched' | 'unreadable', count: number) => void;
  readonly onReadings: (outcome: 'found' | 'unknown' | 'unreadable' | 'failed', count: number) => void;
  readonly onGap: (gap: Gap) => void;
  readonly onFailure: (problem: Problem) => void;
}

export interface FollowerParts extends WatchParts, WayOut {
  /** The register in the service's own name. */
  readonly gateway: Entitlement['gateway'];
  readonly entitlementOf: EntitlementOf;
  readonly reports: FollowerReports;
}

export interface ListedMember extends MemberRow {
  readonly organisation: string;
}

/** The members of every list that is not erased who have one of these numbers. */
export function membersWith(db: Db, numbers: readonly string[]): Promise<ListedMember[]> {
  return inSlices(numbers, (slice) =>
    db
      .selectFrom('watch_members')
      .innerJoin('watch_lists', 'watch_lists.id', 'watch_members.list_id')
      .selectAll('watch_members')
      .select('organisation')
      .where('number', 'in', slice)
      .where('erased_at', 'is', null),
  );
}
