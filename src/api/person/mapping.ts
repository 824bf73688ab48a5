import type { HumanName, Meta, Person } from 'fhir/r4.js';
import { birthDateOf, isActive, type DisclosedPerson } from '../../person/disclosed-person.js';
import { currentEntry, currentFirst, isCurrent } from '../../person/entries.js';
import type { Entry } from '../../person/person-record.js';
import type { FoundPerson } from '../../person/query.js';
import { OBSERVATION_VALUE } from '../../fhir/urls.js';
import { GD, GD_CODES } from '../common/urls.js';
import { toAddresses } from './address.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import { gender, group, middleName, name, registerMetadata, string } from '../common/elements.js';
import { nationalIdentifier, toIdentifiers } from './identifiers.js';
import { falseIdentity, personExtensions } from './extensions.js';

export const GD_PERSON = `${GD}gd-Person`;

/** There is no `lastUpdated` or `versionId`: they would tell of hidden moves. */
export function toMeta(
  { level, levelMetadata, shielded }: DisclosedPerson,
  source: string,
  profile: string,
): Meta {
  return {
    source,
    profile: [profile],
    security: nonEmpty([
      {
        extension: levelMetadata && nonEmpty([registerMetadata(levelMetadata)]),
        system: `${GD_CODES}gd-address-confidentiality`,
        code: level,
      },
      shielded ? { system: OBSERVATION_VALUE, code: 'REDACTED' } : undefined,
    ]),
  };
}

/** The name in use first. */
export function namesOf({ parts }: DisclosedPerson, history: boolean): Entry<'navn'>[] {
  const names = currentFirst(parts.navn, history);
  const inUse = currentEntry(names);
  return names.sort((a, b) => Number(b === inUse) - Number(a === inUse));
}

function toName(entry: Entry<'navn'>): Maybe<HumanName> {
  if ((entry.fornavn ?? entry.etternavn) === undefined) return undefined;
  return {
    extension: nonEmpty([
      middleName(entry),
      group(`${GD}gd-additional-humanname`, [
        string('shortName', entry.forkortetNavn),
        name('originalName', entry.originaltNavn),
      ]),
      registerMetadata(entry),
    ]),
    use: isCurrent(entry) ? 'official' : 'old',
    family: entry.etternavn,
    given: nonEmpty([entry.fornavn]),
  };
}

export function toGdPerson({ id, person, duplicate }: FoundPerson, source: string, history: boolean): Person {
  const meta = toMeta(person, source, GD_PERSON);
  if (duplicate) {
    const own = person.parts.identifikasjonsnummer.filter(
      (entry) => entry.foedselsEllerDNummer === duplicate.number,
    );
    return {
      resourceType: 'Person',
      id,
      meta,
      identifier: own.map((entry) => nationalIdentifier(entry, person)),
      active: false,
      link: [{ target: { reference: `Person/${duplicate.survivorId}` } }],
    };
  }

  const sex = currentEntry(person.parts.kjoenn);
  const sexMetadata = sex?.kjoenn && registerMetadata(sex);
  return {
    resourceType: 'Person',
    id,
    meta,
    extension: personExtensions(person, history),
    modifierExtension: nonEmpty([falseIdentity(person)]),
    identifier: toIdentifiers(person, history),
    name: nonEmpty(namesOf(person, history).map(toName)),
    gender: gender(sex?.kjoenn),
    _gender: sexMetadata && { extension: [sexMetadata] },
    birthDate: birthDateOf(person),
    address: toAddresses(person, history),
    active: isActive(person),
  };
}
