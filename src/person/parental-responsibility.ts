import type { Entry } from './person-record.js';

/**
 * Whether the person with these numbers is the one who has the responsibility, and not the child. The same entry
 * stands in the records of both, and it need not give a number for either of them.
 */
export function holdsResponsibility(entry: Entry<'foreldreansvar'>, ownNumbers: readonly string[]): boolean {
  if (entry.ansvarssubjekt !== undefined) return !ownNumbers.includes(entry.ansvarssubjekt);
  if (entry.ansvarlig !== undefined) return ownNumbers.includes(entry.ansvarlig);
  const describesHolder = (entry.ansvarligOrganisasjon ?? entry.ansvarligUtenIdentifikator) !== undefined;
  return !describesHolder && entry.ansvarssubjektUtenIdentifikator !== undefined;
}
