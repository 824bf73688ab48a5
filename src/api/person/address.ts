import type { Address, Element } from 'fhir/r4.js';
import type { DisclosedPerson } from '../../person/disclosed-person.js';
import { postalLabel } from '../../person/postal-label.js';
import { listAddresses, useAndType, type ListedAddress } from '../common/addresses.js';
import { GD, NO_BASIS } from '../common/urls.js';
import { addressText } from '../../person/address-text.js';
import { SYSTEMS } from '../../person/systems.js';
import { ADDRESS_TYPES, formExtensions, lineExtensions } from './address-extensions.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import {
  boolean,
  code,
  coding,
  group,
  integer,
  periodOf,
  registerMetadata,
  string,
} from '../common/elements.js';

function toAddress(address: ListedAddress): Maybe<Address> {
  const { kind, grade, entry, marks } = address;
  const content = addressText(kind, entry);
  if (content === undefined) return undefined;
  const { form, lines } = content;
  const { municipality, extensions } = formExtensions(form, entry);
  const district = coding(`${NO_BASIS}no-basis-municipalitycode`, SYSTEMS.municipality, municipality);
  const parts = lines?.map(lineExtensions);
  const lineParts = parts?.some(Boolean)
    ? parts.map((extension) => (extension ? { extension } : null))
    : undefined;

  return {
    extension: nonEmpty([
      registerMetadata(entry),
      ...marks,
      group(`${GD}gd-address-metadata`, [
        code('confidentiality', grade),
        code('fregAddressType', ADDRESS_TYPES[kind]),
        code('fregAddressContentType', form),
        integer('basicStatisticalUnit', entry.grunnkrets),
        integer('constituencyId', entry.stemmekrets),
        integer('schoolDistrict', entry.skolekrets),
        integer('parishId', entry.kirkekrets),
        string('cadastralIdentifier', entry.adresseIdentifikatorFraMatrikkelen),
        string('closeCadastralIdentifier', entry.naerAdresseIdentifikatorFraMatrikkelen),
        code('physicalAddressType', entry.oppholdAnnetSted),
        boolean('addressIsUnknown', form === 'AdressenErUkjent' || undefined),
      ]),
      ...extensions,
    ]),
    ...useAndType(address),
    text: postalLabel(address)?.text,
    line: lines?.map(({ text }) => text),
    // FHIR's JSON wants null for a line without extensions, which its TypeScript types do not allow.
    _line: lineParts as Maybe<Element[]>,
    city: content.city,
    district: content.district,
    _district: district && { extension: [district] },
    state: content.state,
    postalCode: content.postalCode,
    country: content.country,
    period: periodOf(
      entry.flyttedato ?? entry.oppholdsadressedato ?? entry.startdatoForKontrakt,
      entry.sluttdatoForKontrakt,
    ),
  };
}

export function toAddresses(person: DisclosedPerson, history: boolean): Maybe<Address[]> {
  return nonEmpty(listAddresses(person, history).map(toAddress));
}
