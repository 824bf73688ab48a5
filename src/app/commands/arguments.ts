/** Readers for the values of flags. */
import { InvalidArgumentError } from 'commander';
import { readTimeSpan } from '../../fhir/search/dates.js';
import { isText } from '../../fhir/validation/primitives.js';
import type { Instant } from '../../platform/database/tables.js';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';

export function checked(holds: (text: string) => boolean, advice: string): (text: string) => string {
  return (text) => {
    if (holds(text)) return text;
    throw new InvalidArgumentError(advice);
  };
}

export const plainText = checked(
  (text) => isText(text) && !/[\t\n\r]/.test(text) && text.length <= LIMITS.nameLength,
  `Give one line of at most ${LIMITS.nameLength} characters.`,
);

/** The start of a year, month, day or time, read as a search of the log reads it. */
export function startOfTime(text: string): Instant {
  try {
    const raw = `ge${text.trim().replace(' ', 'T')}`;
    const { start } = readTimeSpan({ raw, label: 'The time' }, 'Europe/Oslo');
    if (start !== undefined) return start;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
  }
  throw new InvalidArgumentError(
    "Give a real date as 2026, 2026-03, 2026-03-14 or 2026-03-14T08:00:00Z. Without a zone it is Oslo's.",
  );
}
