/** What a search says beside its matches. None of it may depend on what is withheld, but `RELATIONS_INCOMPLETE`. */
import type { Notice } from '../../fhir/rest/outcome.js';
import type { NumberList } from './asked-numbers.js';

function positions(asked: NumberList, numbers: readonly string[]): string {
  const wanted = new Set<string | undefined>(numbers);
  return asked.flatMap((number, index) => (wanted.has(number) ? index + 1 : [])).join(', ');
}

/** For one number, a Bundle without a match says it all. */
export function unknownNumbers(asked: NumberList, unknown: readonly string[]): Notice[] {
  if (asked.length < 2 || unknown.length === 0) return [];
  const text = `The register does not know the numbers at these positions in the list: ${positions(asked, unknown)}.`;
  return [{ reason: 'unknown-numbers', text }];
}

export function hiddenAsInactive(asked: NumberList, hidden: readonly string[]): Notice[] {
  if (hidden.length === 0) return [];
  const where = asked.length > 1 ? ` Positions in the list: ${positions(asked, hidden)}.` : '';
  const text = `A record that was asked for is void or merged, and is left out. Search with active=false to get it.${where}`;
  return [{ reason: 'inactive-hidden', text }];
}

export function searchLimits(text: string): Notice {
  return { reason: 'search-limits', text };
}

export const RELATIONS_INCOMPLETE: Notice = {
  reason: 'relations-incomplete',
  text: 'The list of relatives is incomplete. Do not take a missing relative to mean that there is none.',
};

export const NO_REVERSE_LOOK_UP: Notice = {
  reason: 'no-reverse-look-up',
  text: "The register has no reverse look-up. This list comes from the party's own relations and may be incomplete; a guardian's wards are never in it.",
};

export const WHY_NO_VERSIONS =
  'This service has no vread or history for register data: it keeps no copies, since an old one could show what is protected now. Read the resource without /_history, and add include-history=true for past entries.';
