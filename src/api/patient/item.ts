/** A Patient on its way out, and how the audit log words it. */
import type { Patient } from 'fhir/r4.js';
import type { Role } from '../../audit/entries.js';
import { nonEmpty } from '../../fhir/optional.js';
import type { Item } from '../../lookup/release.js';
import type { FoundPerson } from '../../person/query.js';
import { kindsIn, rolesIn } from '../person/item.js';
import { CONTACT_IDENTIFIER } from './contact.js';
import { toPatient } from './mapping.js';

function kindsInPatient(patient: Patient): string[] {
  const isDeceased = patient.deceasedBoolean ?? patient.deceasedDateTime;
  return [
    ...kindsIn(patient),
    ...(isDeceased ? ['doedsfall'] : []),
    ...(patient.contact ? ['relasjon'] : []),
  ];
}

/** A contact's own record was read and given out, so they count as looked up and not merely as named. */
function contactRoles({ contact = [] }: Patient, number: string): Role[] {
  return contact
    .filter(({ extension }) =>
      extension?.some(
        ({ url, valueIdentifier }) => url === CONTACT_IDENTIFIER && valueIdentifier?.value === number,
      ),
    )
    .map(({ name, address }) => ({
      reason: 'disclosed',
      released: [...(name?.text ? ['navn'] : []), ...(address ? ['adresse'] : []), 'relasjon'],
    }));
}

export function patientItem(found: FoundPerson, source: string, history: boolean): Item {
  const reference = `Patient/${found.id}`;
  return {
    resource: toPatient(found, source, history),
    describe(resource) {
      const sent = resource as Patient;
      return {
        subject: found.person.number,
        reason: 'disclosed',
        reference,
        released: kindsInPatient(sent),
        roleOf: (number) =>
          nonEmpty([...contactRoles(sent, number), ...(rolesIn(sent, number, reference) ?? [])]),
      };
    },
  };
}
