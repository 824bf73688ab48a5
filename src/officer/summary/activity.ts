/** Adds up the summary by employee and by day, and says which figures stand out. */
import { sql } from 'kysely';
import type { Db } from '../../platform/database/tables.js';
import type { Day, Period } from '../oslo.js';
import { isSystem, SIGNALS, type Counts, type Signal } from './signals.js';

/** The least that one employee must have in one day for it to stand out. */
export const LEAST: Counts = { volume: 30, night: 1, own: 1, misses: 10, place: 10 };
/** A volume must also be this many times the usual one. */
export const TIMES_USUAL = 3;

/** An employee's, a system's or a day's figures. */
export interface Activity {
  /** The actor or the day. */
  readonly key: string;
  readonly total: Counts;
  readonly standsOut: readonly Signal[];
  readonly lastSeq: number;
}

export interface ActivityQuery extends Required<Period> {
  readonly organisation: string;
  readonly actor?: string;
}

/** `most_` is the largest of the rows that were added up, each of which is one actor's day. */
type Group = Counts & Record<`most_${Signal}`, number> & { key: string; parts: number; last_seq: number };

async function groupsBy(
  db: Db,
  key: 'actor' | 'day',
  { organisation, from, to, actor }: ActivityQuery,
): Promise<Group[]> {
  const figures = SIGNALS.map((signal) =>
    sql.raw(`sum(${signal}) as ${signal}, max(${signal}) as most_${signal}`),
  );
  const { rows } = await sql<Group>`
    select ${sql.ref(key)} as key, count(*) as parts, max(last_seq) as last_seq, ${sql.join(figures)}
    from officer_days
    where organisation = ${organisation} and day between ${from} and ${to} ${actor === undefined ? sql`` : sql`and actor = ${actor}`}
    group by ${sql.ref(key)}`.execute(db);
  return rows;
}

/** The lower of the two in the middle, so that one of only two can stand out from the other. */
function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) / 2)] ?? Infinity;
}

function activityOf(group: Group, volume: number, usualVolume: number): Activity {
  const standsOut = SIGNALS.filter((signal) =>
    signal === 'volume'
      ? volume >= Math.max(LEAST.volume, TIMES_USUAL * usualVolume)
      : group[`most_${signal}`] >= LEAST[signal],
  );
  return { key: group.key, total: group, standsOut, lastSeq: group.last_seq };
}

/**
 * Those with the most that stands out come first. An employee's busiest day is held against their own other days and
 * against their colleagues' usual day. A system is held only against itself.
 */
export async function byActor(db: Db, query: ActivityQuery): Promise<Activity[]> {
  const groups = await groupsBy(db, 'actor', query);
  const colleagues = median(
    groups.filter(({ key }) => !isSystem(key)).map(({ volume, parts }) => volume / parts),
  );
  return groups
    .map((group) => {
      const own = group.parts > 1 ? (group.volume - group.most_volume) / (group.parts - 1) : Infinity;
      return activityOf(group, group.most_volume, isSystem(group.key) ? own : Math.min(own, colleagues));
    })
    .sort(
      (a, b) =>
        b.standsOut.length - a.standsOut.length || b.total.volume - a.total.volume || b.lastSeq - a.lastSeq,
    );
}

/** Only days with something on them. A day is held against the usual such day of the period. */
export async function byDay(db: Db, query: ActivityQuery): Promise<Map<Day, Activity>> {
  const groups = await groupsBy(db, 'day', query);
  const usual = median(groups.map(({ volume }) => volume));
  return new Map(groups.map((group) => [group.key, activityOf(group, group.volume, usual)]));
}
