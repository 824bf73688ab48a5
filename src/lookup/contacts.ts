/** Looks up those who answer for a person, each under the policy as anyone else. */
import { DateTime } from 'luxon';
import { contactsOf, responsibilitiesFor } from '../person/contacts.js';
import type { FoundPerson } from '../person/query.js';
import type { RegisterView } from './register.js';

/** The persons must have been disclosed with their relations. Only parties whom those name are fetched. */
export async function withContacts(
  view: RegisterView,
  persons: readonly FoundPerson[],
): Promise<FoundPerson[]> {
  const today = DateTime.now().setZone('Europe/Oslo').toFormat('yyyy-MM-dd');
  const owners = persons.map((found) => ({
    found,
    responsibilities: found.duplicate ? [] : responsibilitiesFor(found.person, today),
  }));
  const numbers = owners.flatMap(({ responsibilities }) =>
    responsibilities.flatMap(({ party }) => party?.registered?.number ?? []),
  );
  const records = await view.byNumbers([...new Set(numbers)]);
  return owners.map(({ found, responsibilities }) => ({
    ...found,
    contacts: contactsOf(found.person, responsibilities, (number) => records.get(number)?.preview.person),
  }));
}
