/** The log is in UTC, and officers and patients think in Norwegian time. */
import { LRUCache } from 'lru-cache';
import { DateTime } from 'luxon';
import type { Instant } from '../platform/database/tables.js';

const ZONE = { zone: 'Europe/Oslo' };
const DAY = 'yyyy-MM-dd';

/** Such as `2026-03-14`. */
export type Day = string;

/** Both days are part of it. An end that is absent is open. */
export interface Period {
  readonly from?: Day;
  readonly to?: Day;
}

/** Norway is whole hours from UTC, so an hour is converted once. Converting every record would be most of the work. */
const hours = new LRUCache<string, string>({
  max: 10_000,
  memoMethod: (hour) => DateTime.fromISO(`${hour}:00Z`, ZONE).toFormat(`${DAY} HH`),
});

/** `clock` is such as `09:14:07`. */
export function inOslo(instant: Instant): { day: Day; clock: string } {
  const hour = hours.memo(instant.slice(0, 13));
  return { day: hour.slice(0, 10), clock: hour.slice(11) + instant.slice(13, 19) };
}

export function today(): Day {
  return inOslo(new Date().toISOString()).day;
}

export function plusDays(day: Day, days: number): Day {
  return new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);
}

export function daysIn({ from, to }: Required<Period>): number {
  return (Date.parse(to) - Date.parse(from)) / 86_400_000 + 1;
}

/** From the period's first instant up to, but not including, the first after it. */
export function spanOf({ from, to }: Period): { start?: Instant; end?: Instant } {
  const startOf = (day: Day): Instant => DateTime.fromISO(day, ZONE).toJSDate().toISOString();
  return { start: from && startOf(from), end: to && startOf(plusDays(to, 1)) };
}

/** A browser without a date picker sends what was typed. */
function readDay(typed: string): Day | undefined {
  const date = [DAY, 'd.M.yyyy']
    .map((format) => DateTime.fromFormat(typed, format, ZONE))
    .find(({ isValid }) => isValid);
  return date && date.year >= 1900 && date.year < 3000 ? date.toFormat(DAY) : undefined;
}

export type PeriodFault = 'dateUnreadable' | 'periodBackwards';

export function readPeriod(typed: { readonly from?: string; readonly to?: string }): Period | PeriodFault {
  const period: { from?: Day; to?: Day } = {};
  for (const end of ['from', 'to'] as const) {
    const text = typed[end]?.trim();
    if (!text) continue;
    period[end] = readDay(text);
    if (period[end] === undefined) return 'dateUnreadable';
  }
  return period.from && period.to && period.from > period.to ? 'periodBackwards' : period;
}
