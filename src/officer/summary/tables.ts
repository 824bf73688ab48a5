/**
 * A summary of the audit log, so that a page takes no longer in a large log. All of it is worked out from the log, and
 * can be thrown away. A record that is shown is always read from the log itself.
 */
import type { Instant } from '../../platform/database/tables.js';
import type { Day } from '../oslo.js';
import type { Counts } from './signals.js';

/** What one employee or system did in one day. */
export interface DayRow extends Counts {
  organisation: string;
  day: Day;
  actor: string;
  /** Their latest record, which has their name. */
  last_seq: number;
}

/** One record's place in a list that the log has no index for. */
export interface ListRow {
  organisation: string;
  list: string;
  recorded: Instant;
  seq: number;
}

declare module '../../platform/database/tables.js' {
  interface Tables {
    officer_days: DayRow;
    officer_lists: ListRow;
    /** One row: the last record that the summary holds. */
    officer_bookmark: { id: number; seq: number };
  }
}
