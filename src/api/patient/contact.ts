import type { Address, CodeableConcept, Coding, Extension, PatientContact } from 'fhir/r4.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import { HL7_CODES } from '../../fhir/urls.js';
import type { Code } from '../../person/codes.js';
import type { Contact, Responsibility } from '../../person/contacts.js';
import { codeOf, type DisclosedPerson } from '../../person/disclosed-person.js';
import { addressToPostTo } from '../../person/postal-label.js';
import { SYSTEMS } from '../../person/systems.js';
import { MASKED } from '../common/elements.js';
import { GD_CODES, OWN_EXTENSION } from '../common/urls.js';
import { RELATIONSHIP_SYSTEMS } from '../related-person/mapping.js';
import { toAddress, toIdentifiers, toName, toNames } from './datatypes.js';

export const CONTACT_IDENTIFIER = `${OWN_EXTENSION}contact-identifier`;

const role = (code: string): Coding => ({ system: `${HL7_CODES}v3-RoleCode`, code });

const PARENTS: Partial<Record<Code<'familyRole'>, CodeableConcept>> = {
  mor: { coding: [role('MTH')], text: 'Mother' },
  medmor: { coding: [role('MTH')], text: 'Co-mother' },
  far: { coding: [role('FTH')], text: 'Father' },
};

/** HL7's code comes first, for a client that knows no other. */
function relationshipsOf(responsibility: Responsibility): Maybe<CodeableConcept>[] {
  const { part, entry } = responsibility;
  const own = { system: RELATIONSHIP_SYSTEMS[part], code: codeOf(responsibility) };
  if (part === 'foreldreansvar') return [{ coding: [role('RESPRSN'), own], text: 'Parental responsibility' }];
  // A guardian may answer for money alone, and so have no say in care.
  const scope = entry.verge?.omfang;
  return [
    { coding: [role('GUARD'), own], text: 'Guardian' },
    scope && { coding: [{ system: `${GD_CODES}gd-person-guardianscope`, code: scope }] },
  ];
}

function numberOf(person: DisclosedPerson): Extension {
  return { url: CONTACT_IDENTIFIER, valueIdentifier: toIdentifiers(person)[0] };
}

/** A contact has no label of their own, so a protected one's address gets their level even if the register grades it open. */
function addressOf(person: DisclosedPerson): Maybe<Address> {
  const postTo = addressToPostTo(person);
  if (postTo === undefined) return undefined;
  return toAddress({
    ...postTo,
    grade: postTo.grade === 'ugradert' ? person.level : postTo.grade,
    marks: [],
  });
}

/** Whether the contact holds a name or an address that callers with fewer rights are not given. */
export function isRestricted({ person }: Contact): boolean {
  if (person === undefined) return false;
  return person.level !== 'ugradert' || (addressToPostTo(person)?.grade ?? 'ugradert') !== 'ugradert';
}

export function toContact({ responsibilities, familyRole, party, person }: Contact): PatientContact {
  const organisation = party?.organisation;
  const name = (person && toNames(person, false)?.[0]) ?? toName(party?.name);
  return {
    extension: person && [numberOf(person)],
    relationship: nonEmpty([...responsibilities.flatMap(relationshipsOf), familyRole && PARENTS[familyRole]]),
    // FHIR wants a contact to have some detail. A withheld name reads the same as one that the register lacks.
    name: name ?? (organisation === undefined ? { extension: [MASKED] } : undefined),
    address: person && addressOf(person),
    organization:
      organisation === undefined
        ? undefined
        : { identifier: { system: SYSTEMS.organisation, value: organisation } },
  };
}
