/** What watch lists store: numbers and keyed hashes, and nothing else of the register's. */
import type { Instant } from '../platform/database/tables.js';

export const CHANGE_KINDS = [
  'added',
  'protection',
  'death',
  'number',
  'name',
  'address',
  'status',
  'other',
] as const;

export type ChangeKind = (typeof CHANGE_KINDS)[number];

export interface ListRow {
  id: string;
  organisation: string;
  client_id: string;
  title: string | null;
  size: number;
  /** The position of its latest change. */
  last_position: number;
  created_at: Instant;
  polled_at: Instant;
  /** An erased list is gone for its owner at once. Its rows are removed a slice at a time. */
  erased_at: Instant | null;
}

export interface MemberRow {
  list_id: string;
  /** The number that the organisation gave. It is resolved anew at each reading, since a merge can be undone. */
  number: string;
  /** What the latest reading found. A `new` member has not come in a poll yet, so there is nothing to compare with. */
  state: 'new' | 'found' | 'unknown' | 'unreadable';
  /** Of the latest reading that found the person. */
  fingerprint: string | null;
}

export interface QueueRow {
  number: string;
  priority: number;
  due_at: Instant;
  /** How many more readings follow this one, since a look-up can lag behind its event. */
  rereads: number;
  /** Grows each time that the number is queued again, so that a reading which began earlier does not clear it. */
  version: number;
  /** How many readings in a row found nobody, or a document that cannot be read. */
  misses: number;
  /** How many readings in a row gave no person, for whatever reason. */
  failures: number;
  /** Set while a list may lack a change because the register fails for this person. */
  failing_since: Instant | null;
}

export interface FeedRow {
  /** Always 1. */
  id: number;
  holder: string;
  lease_until: Instant;
  /** The feed that `cursor` belongs to. */
  name: string | null;
  cursor: number | null;
  /** Every event from before this time has been queued. */
  read_at: Instant | null;
  /** When the feed last had an event. */
  event_at: Instant | null;
  /** Everyone with an event from before this time has been read. */
  current_at: Instant | null;
  /** The fingerprints' recipe when the latest pass over all members began. */
  recipe: string | null;
  /** The organisations, with commas, that have a list and no right to watch. Their members are not read. */
  excluded: string | null;
  /** The organisations, with commas, whose lists are behind for a reason of their own. */
  delayed: string | null;
  /** When the latest pass began. */
  pass_at: Instant | null;
  /** The last number that the pass has queued, or null when it is done. */
  pass_after: string | null;
  /** Changes from this time on may have been missed, until the pass is done. */
  gap_since: Instant | null;
}

declare module '../platform/database/tables.js' {
  interface Tables {
    watch_lists: ListRow;
    watch_members: MemberRow;
    /** A member's other numbers, since an event can name any of them. */
    watch_aliases: { list_id: string; number: string; alias: string };
    /** The latest change of each kind to each member. So the log never grows past a few rows a member. */
    watch_changes: { list_id: string; number: string; kind: ChangeKind; position: number };
    /** The position that a resume link stands for. */
    watch_bookmarks: { id: string; list_id: string; position: number; created_at: Instant };
    /** Whom to read again. */
    watch_queue: QueueRow;
    watch_feed: FeedRow;
  }
}
