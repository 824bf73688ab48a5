/** The requests behind a card. The detail page shows the same ones. */
import { callers, type CallerName } from '../helseid/callers.js';
import { isVoided, type PersonDocument } from '../persons/document.js';
import { summarise } from '../sandbox/summary.js';
import { search, type Exchange } from './ask.js';
import type { Visit } from './visit.js';

export interface LookUp {
  person: Exchange;
  /** Asked for only by a caller with a legal basis who found the person. */
  relatives?: Exchange;
}

export const hasLegalBasis = (caller: CallerName): boolean =>
  callers[caller].scopes.includes('person.legal-basis');

/** The console asks for a voided record explicitly, since the service leaves it out otherwise. */
export function searchFor(number: string, person: PersonDocument): Record<string, string> {
  return { identifier: number, ...(isVoided(person) && !person.falskIdentitet && { active: 'false' }) };
}

export async function lookUp(
  { sandbox, query }: Visit,
  caller: CallerName,
  parameters: Record<string, string>,
): Promise<LookUp> {
  const history: Record<string, string> = query.history ? { 'include-history': 'true' } : {};
  const person = await search(sandbox, caller, 'Person', { ...parameters, ...history });
  const id = summarise(person.status, person.body).persons[0]?.id;
  if (!id || !hasLegalBasis(caller)) return { person };
  return { person, relatives: await search(sandbox, caller, 'RelatedPerson', { patient: `Person/${id}` }) };
}
