import type { Meta, Patient } from 'fhir/r4.js';
import { nonEmpty } from '../../fhir/optional.js';
import { HL7_CODES } from '../../fhir/urls.js';
import type { Contact } from '../../person/contacts.js';
import { birthDateOf, deathOf, isActive, isDead } from '../../person/disclosed-person.js';
import { currentEntry, currentFirst } from '../../person/entries.js';
import type { FoundPerson } from '../../person/query.js';
import { listAddresses } from '../common/addresses.js';
import { citizenshipCode, gender, group } from '../common/elements.js';
import { NO_BASIS, PATIENT_CITIZENSHIP } from '../common/urls.js';
import { falseIdentity } from '../person/extensions.js';
import { toMeta } from '../person/mapping.js';
import { isRestricted, toContact } from './contact.js';
import { toAddress, toIdentifiers, toNames } from './datatypes.js';

export const NO_BASIS_PATIENT = `${NO_BASIS}no-basis-Patient`;

const RESTRICTED = { system: `${HL7_CODES}v3-Confidentiality`, code: 'R' };

/** An open child's record can name a protected parent, and must then not be labelled open alone. */
function labelled(meta: Meta, contacts: readonly Contact[]): Meta {
  return contacts.some(isRestricted) ? { ...meta, security: [...(meta.security ?? []), RESTRICTED] } : meta;
}

export function toPatient(found: FoundPerson, source: string, history: boolean): Patient {
  const { id, person, duplicate, contacts = [] } = found;
  const meta = toMeta(person, source, NO_BASIS_PATIENT);
  const identifier = toIdentifiers(person);
  if (duplicate) {
    return {
      resourceType: 'Patient',
      id,
      meta,
      identifier: identifier.filter(({ value }) => value === duplicate.number),
      active: false,
      link: [{ other: { reference: `Patient/${duplicate.survivorId}` }, type: 'replaced-by' }],
    };
  }

  const deathDate = deathOf(person)?.doedsdato;
  return {
    resourceType: 'Patient',
    id,
    meta: labelled(meta, contacts),
    extension: nonEmpty(
      currentFirst(person.parts.statsborgerskap, false).map(({ statsborgerskap }) =>
        group(PATIENT_CITIZENSHIP, [citizenshipCode(statsborgerskap)]),
      ),
    ),
    modifierExtension: nonEmpty([falseIdentity(person)]),
    identifier,
    active: isActive(person),
    name: toNames(person, history),
    gender: gender(currentEntry(person.parts.kjoenn)?.kjoenn),
    birthDate: birthDateOf(person),
    deceasedBoolean: (isDead(person) && deathDate === undefined) || undefined,
    deceasedDateTime: deathDate,
    address: nonEmpty(listAddresses(person, history).map(toAddress)),
    contact: nonEmpty(contacts.map(toContact)),
  };
}
