import { z } from 'zod';
import { json, type Reply } from '../common/http.js';
import { numbersOf } from '../persons/document.js';
import type { RegisterEvent } from '../register/event-log.js';
import { PAGE_SIZE } from '../register/feed.js';
import type { Register } from '../register/register.js';
import { idOf } from './person.js';
import { problem, validated } from './problems.js';

/** The types that the mock makes itself. Any other is sent as it was given. */
const TYPES = new Map([
  ['endringIAdressebeskyttelse', 'ChangeInAddressProtection'],
  ['endringIBostedsadresse', 'ChangeInResidentialAddress'],
  ['endringIIdentifikasjonsnummer', 'ChangeInNorwegianIdentificationNumber'],
  ['endringIIdentitetsgrunnlag', 'ChangeInIdentityVerification'],
  ['endringIFamilierelasjon', 'ChangeInFamilyRelation'],
  ['endringIForeldreansvar', 'ChangeInParentalResponsibility'],
  ['endringINavn', 'ChangeInName'],
  ['personErDoed', 'PersonIsDeceased'],
  ['personErEndretVedSplitting', 'PersonIsChangedBySplitting'],
  ['personErGjenopprettetVedSplitting', 'PersonIsRestoredBySplitting'],
  ['personErOppdatert', 'PersonIsUpdated'],
  ['personErOpphoert', 'PersonIsDiscontinued'],
  ['personErOpphoertSomDublett', 'PersonIsDiscontinuedAsDuplicate'],
  ['personErOpprettet', 'PersonIsCreated'],
  ['personErReaktivert', 'PersonIsReactivated'],
  ['personErViderefoertSomGjeldendeVedSammenslaaing', 'PersonIsContinuedAsValidUponMerger'],
]);

const pageQuery = z.object({
  sequenceNumber: z.coerce.number().int().min(1).optional(),
  maxLimit: z.coerce.number().int().min(1).max(PAGE_SIZE).optional(),
  eventTypes: z.never('This mock does not filter by type.').optional(),
});

function itemOf({ population }: Register, { sequence, number, type, flaw }: RegisterEvent): unknown {
  if (flaw === 'not-an-object') return null;
  const person = population.find(number);
  return {
    sequenceNumber: flaw === 'no-sequence' ? 'unknown' : String(sequence),
    personId: idOf(person ? numbersOf(person) : [number]),
    eventType: TYPES.get(type) ?? type,
    nin: flaw === 'no-person' ? null : number,
  };
}

export function latestEvent(register: Register): Reply {
  const event = register.feed.latestEvent();
  return event ? json(200, itemOf(register, { ...event, flaw: undefined })) : problem(404);
}

export function eventPage(register: Register, query: URLSearchParams): Reply {
  const { sequenceNumber, maxLimit } = validated(pageQuery, Object.fromEntries(query));
  const page = register.feed.page(sequenceNumber, maxLimit);
  if (page === 'down') return problem(503);
  if (page === 'not-found') return problem(404);
  // How long events are kept is not published, and neither is the answer for an older number.
  if (page === 'too-old' || page === 'refused') return problem(400, 'sequenceNumber is out of range.');
  const results = page.map((event) => itemOf(register, event));
  return json(200, { results, startIndex: 0, endIndex: Math.max(results.length - 1, 0) });
}
