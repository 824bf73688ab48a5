/** The rate limit's counts, where replicas share them. Each is a row, which starts again when its window has ended. */
import { sql } from 'kysely';
import type { Engine } from './engine.js';

/** A count that ends later than this began while a clock ran far ahead. It starts anew, or it would lock the client out. */
export const MOST_WINDOWS_AHEAD = 2;

export interface Points {
  readonly all: number;
  /** How many of them large requests have used. */
  readonly large: number;
}

export interface Count extends Points {
  /** In milliseconds since 1970. */
  readonly endsAt: number;
}

export interface SharedCounts {
  /** Adds the points in one step, unless that would take a running window past `ceiling`. Gives the new count. */
  add(key: string, points: Points, ceiling?: number): Promise<Count | undefined>;
}

/** `undefined` on SQLite, which has no `lateSync`. It serves one instance, which counts in its own memory. */
export function sharedCounts({ db, lateSync }: Engine, windowMs: number): SharedCounts | undefined {
  if (lateSync === undefined) return undefined;
  return {
    async add(key, { all, large }, ceiling = Number.MAX_SAFE_INTEGER) {
      const now = Date.now();
      const ended = sql`(stored.expire <= ${now} or stored.expire > ${now + MOST_WINDOWS_AHEAD * windowMs})`;
      // Release 0.1.0 counts under the same prefix, so the limit holds during an upgrade. The commit is not synced,
      // since the row would be locked for as long, and a crash can only lose a moment's points.
      const { rows } = await sql<Count>`
        insert into rate_limits as stored (key, points, large_points, expire)
        values (${`rlflx:${key}`}, ${all}, ${large}, ${now + windowMs})
        on conflict (key) do update set
          points = excluded.points + case when ${ended} then 0 else stored.points end,
          large_points = excluded.large_points + case when ${ended} then 0 else stored.large_points end,
          expire = case when ${ended} then excluded.expire else stored.expire end
        where ${ended} or stored.points + excluded.points <= ${ceiling}::bigint
        returning points as "all", large_points as large, expire as "endsAt", ${lateSync.skip}`.execute(db);
      return rows[0];
    },
  };
}
