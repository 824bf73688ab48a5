/** The mistakes that people make in dates and identity numbers. */
import { numberFault, type NumberRules } from '../identity-number.js';
import { likeness, together, type Likeness } from './clues.js';

const DIGITS = [...'0123456789'];

const SWAPPED = likeness(0.9, 1, 'day and month are swapped');
const WRONG_DIGIT = likeness(1.2, 1, 'one digit of the birth date is wrong');

export function isFullDate(date: string | undefined): date is string {
  return date?.length === 'YYYY-MM-DD'.length;
}

export function withDayAndMonthSwapped(date: string): string {
  const [year, month, day] = date.split('-');
  return [year, day, month].join('-');
}

function differences(a: string, b: string): number {
  return [...a].filter((digit, at) => digit !== b[at]).length;
}

/** `undefined` when no mistake that we forgive leads from one to the other. Either can be just a year. */
export function compareDates(typed: string, registered: string): Likeness | undefined {
  if (!isFullDate(typed) || !isFullDate(registered)) {
    if (registered.startsWith(typed)) return likeness(0, 0, 'the birth date agrees as far as it was given');
    return typed.startsWith(registered)
      ? likeness(1.5, 1, 'the birth year agrees, and the register has no day of birth')
      : undefined;
  }
  if (typed === registered) return likeness(0, 0, 'the birth date agrees');
  const swapped = withDayAndMonthSwapped(typed);
  if (swapped === registered) return SWAPPED;
  if (differences(typed, registered) === 1) return WRONG_DIGIT;
  return differences(swapped, registered) === 1 ? together([SWAPPED, WRONG_DIGIT]) : undefined;
}

/**
 * Whether the first six digits of a number are like this date. Most numbers start with the birth date and some do
 * not, so this only picks whom to fetch from a long list. The answer never takes a date from a number.
 */
export function startsLikeDate(number: string, date: string): boolean {
  const [day = 0, month = 0, year = 0] = [0, 2, 4].map((at) => Number(number.slice(at, at + 2)));
  const testOffset = [80, 65].find((offset) => month > offset) ?? 0;
  const parts = [year, month - testOffset, day % 40].map((part) => String(part).padStart(2, '0'));
  return compareDates(date, date.slice(0, 2) + parts.join('-')) !== undefined;
}

/** The valid numbers that give these digits by one wrong digit, two swapped ones or a lost leading zero. */
export function repairsOf(typed: string, rules: NumberRules): string[] {
  const digits = [...typed];
  const variants = digits.flatMap((digit, at) => [
    ...DIGITS.map((other) => digits.with(at, other).join('')),
    ...digits.map((other, to) => digits.with(at, other).with(to, digit).join('')),
  ]);
  return [...new Set([`0${typed}`, ...variants])].filter((number) => !numberFault(number, undefined, rules));
}
