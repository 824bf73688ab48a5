import { DateTime } from 'luxon';
import { REGISTER_ZONE } from '../entries.js';

const MONTHS = [
  'jan',
  'feb',
  'mar',
  'apr',
  'ma[iy]',
  'jun',
  'jul',
  'aug',
  'sep',
  'o[ck]t',
  'nov',
  'de[cs]',
].map((start) => new RegExp(`^${start}`, 'i'));
const TIME_OF_DAY = /(T| (kl\.? )?)\d\d?:\d\d.*$/;
const UTC_TIMESTAMP = /^\d{4}-\d\d-\d\dT.*(Z|\+00:?00)$/;
const SPREADSHEET_DAY_ZERO = DateTime.utc(1899, 12, 30);

/** The day as YYYY-MM-DD if there is such a day, in both centuries if the year has two digits. */
function days(year: string, month: string | number, day: string): string[] {
  const years =
    year.length === 2 ? [`19${year}`, `20${year}`] : [year].filter((each) => /^(18|19|20)\d\d$/.test(each));
  return years.flatMap((each) => DateTime.utc(Number(each), Number(month), Number(day)).toISODate() ?? []);
}

/** Every day that a cell can mean. Dots are Norwegian, with the day first. Slashes and hyphens can be either way. */
export function daysMeantBy(cell: string): string[] {
  // Programs write a Norwegian midnight as the evening before in UTC.
  if (UTC_TIMESTAMP.test(cell))
    return [DateTime.fromISO(cell, { zone: REGISTER_ZONE }).toISODate() ?? []].flat();
  const text = cell.replace(TIME_OF_DAY, '').replace(/,$/, '');
  if (/^\d+$/.test(text)) return [...new Set(daysOfDigits(text))];

  const parts = text.match(/\d+|\p{L}{3,}/gu) ?? [];
  const [first = '', second = '', third = ''] = parts;
  if (parts.length !== 3) return [];
  const monthNamed = (word: string): number => MONTHS.findIndex((month) => month.test(word)) + 1;
  if (!/^\d+$/.test(third)) return [];
  if (/\D/.test(first)) return /\D/.test(second) ? [] : days(third, monthNamed(first), second);
  const month = /\D/.test(second) ? monthNamed(second) : second;
  if (first.length === 4) return days(first, month, third);
  const dayFirst = days(third, month, first);
  return text.includes('.') || typeof month === 'number'
    ? dayFirst
    : [...new Set([...dayFirst, ...days(third, first, second)])];
}

/** DDMMYY, DDMMYYYY or YYYYMMDD, perhaps without a leading zero, or a spreadsheet's count of days. */
function daysOfDigits(digits: string): string[] {
  const padded = digits.padStart(digits.length > 6 ? 8 : 6, '0');
  if (digits.length < 5 || digits.length > 8) return [];
  return [
    ...days(padded.slice(4), padded.slice(2, 4), padded.slice(0, 2)),
    ...(digits.length === 8 ? days(digits.slice(0, 4), digits.slice(4, 6), digits.slice(6)) : []),
    ...(digits.length === 5
      ? [SPREADSHEET_DAY_ZERO.plus({ days: Number(digits) }).toFormat('yyyy-MM-dd')]
      : []),
  ];
}
