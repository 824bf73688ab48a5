/** Words, dates and numbers in the visitor's language. */
import { DateTime } from 'luxon';
import type { Instant } from '../../platform/database/tables.js';
import { inOslo, type Day, type Period } from '../oslo.js';
import { TEXTS, type Text, type TextKey } from './texts.js';

export type Language = 'nb' | 'en';
type Values = Readonly<Record<string, string | number>>;

export interface Wording {
  readonly language: Language;
  /** The text with each `{name}` filled in. It is plain text, and is escaped when it is put into a page. */
  readonly t: (text: TextKey | Text, values?: Values) => string;
  readonly count: (count: number) => string;
  readonly day: (day: Day) => string;
  readonly weekday: (day: Day) => string;
  /** In Norwegian time, in a form that Norwegian Excel reads as a time. */
  readonly time: (instant: Instant) => string;
  readonly period: (period: Period) => string;
}

export function readLanguage(text: string | undefined): Language | undefined {
  return text === 'nb' || text === 'en' ? text : undefined;
}

const NUMBERS = { nb: new Intl.NumberFormat('nb'), en: new Intl.NumberFormat('en') };

export function wordingIn(language: Language): Wording {
  const count: Wording['count'] = (number) => NUMBERS[language].format(number);
  const day: Wording['day'] = (iso) => iso.split('-').reverse().join('.');
  const t: Wording['t'] = (text, values = {}) =>
    (typeof text === 'string' ? TEXTS[text] : text)[language === 'nb' ? 0 : 1].replace(
      /\{(\w+)\}/g,
      (_, name: string) => {
        const value = values[name] ?? '';
        return typeof value === 'number' ? count(value) : value;
      },
    );
  return {
    language,
    t,
    count,
    day,
    weekday: (iso) => DateTime.fromISO(iso, { zone: 'utc', locale: language }).toFormat('ccc'),
    time(instant) {
      const local = inOslo(instant);
      return `${day(local.day)} ${local.clock}`;
    },
    period({ from, to }) {
      if (from && to) return from === to ? day(from) : `${day(from)}–${day(to)}`;
      if (from) return t('periodFrom', { day: day(from) });
      return to ? t('periodTo', { day: day(to) }) : t('wholeLog');
    },
  };
}
