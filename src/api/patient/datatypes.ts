/** Names, numbers and addresses for a client that reads no extension. */
import type { Address, HumanName, Identifier } from 'fhir/r4.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import { addressText } from '../../person/address-text.js';
import type { DisclosedPerson } from '../../person/disclosed-person.js';
import { isCurrent } from '../../person/entries.js';
import type { Name } from '../../person/person-record.js';
import { municipalityOf } from '../../person/place.js';
import { postalLabel } from '../../person/postal-label.js';
import { SYSTEMS } from '../../person/systems.js';
import { useAndType, type ListedAddress } from '../common/addresses.js';
import { code, coding, plainName } from '../common/elements.js';
import { NO_BASIS, OWN_EXTENSION } from '../common/urls.js';
import { nationalIdentifier } from '../person/identifiers.js';
import { namesOf } from '../person/mapping.js';

const ADDRESS_GRADE = `${OWN_EXTENSION}address-grade`;

/** The current number first. */
export function toIdentifiers(person: DisclosedPerson): Identifier[] {
  return person.parts.identifikasjonsnummer
    .map((entry) => nationalIdentifier(entry, person))
    .map(({ use, system, value }) => ({ use, system, value }))
    .sort((a, b) => Number(a.use === 'old') - Number(b.use === 'old'));
}

export function toName(name: Maybe<Name>, use?: HumanName['use']): Maybe<HumanName> {
  const plain = plainName(name);
  const text = [name?.fornavn, name?.mellomnavn, name?.etternavn].filter(Boolean).join(' ');
  return plain && { extension: plain.extension, use, text, family: plain.family, given: plain.given };
}

export function toNames(person: DisclosedPerson, history: boolean): Maybe<HumanName[]> {
  return nonEmpty(
    namesOf(person, history).map((entry) => toName(entry, isCurrent(entry) ? 'official' : 'old')),
  );
}

/** Nothing for an address that is not known, or for the preferred one, which only copies another. */
export function toAddress(address: ListedAddress): Maybe<Address> {
  const { kind, grade, entry, marks } = address;
  const label = postalLabel(address);
  const place = addressText(kind, entry);
  if (label === undefined || place === undefined || kind === 'preferertKontaktadresse') return undefined;
  const municipality = coding(
    `${NO_BASIS}no-basis-municipalitycode`,
    SYSTEMS.municipality,
    municipalityOf(entry),
  );
  return {
    // The person's label does not tell of a client address, so the address must say that it is protected.
    extension: nonEmpty([...marks, code(ADDRESS_GRADE, grade === 'ugradert' ? undefined : grade)]),
    ...useAndType(address),
    text: label.text,
    line: nonEmpty(label.lines),
    city: place.city,
    district: place.district,
    _district: municipality && { extension: [municipality] },
    state: place.state,
    postalCode: place.postalCode,
    country: place.country,
  };
}
