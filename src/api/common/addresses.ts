/** What the addresses of a Person and a Patient have in common. */
import type { Address, Extension } from 'fhir/r4.js';
import type { AddressKind } from '../../person/address-record.js';
import type { DisclosedAddress, DisclosedPerson } from '../../person/disclosed-person.js';
import { currentEntry, isCurrent } from '../../person/entries.js';
import { DWELLING_KINDS } from '../../person/place.js';
import { addressToPostTo } from '../../person/postal-label.js';
import { OWN_EXTENSION, NO_BASIS } from './urls.js';

export const ADDRESS_USES: Partial<Record<AddressKind, Address['use']>> = {
  bostedsadresse: 'home',
  deltBosted: 'home',
  oppholdsadresse: 'temp',
};

export function useAndType({ kind, entry }: DisclosedAddress): Pick<Address, 'use' | 'type'> {
  return {
    use: isCurrent(entry) ? ADDRESS_USES[kind] : 'old',
    type: DWELLING_KINDS.includes(kind) ? undefined : 'postal',
  };
}

export interface ListedAddress extends DisclosedAddress {
  /** The extensions that mark it as the official residence, and as the one to post to. */
  readonly marks: readonly Extension[];
}

/** The residence first, and every current address before any past one. */
export function listAddresses(person: DisclosedPerson, history: boolean): ListedAddress[] {
  const { addresses } = person;
  const home = currentEntry(
    addresses.filter(({ kind }) => kind === 'bostedsadresse').map(({ entry }) => entry),
  );
  const postTo = addressToPostTo(person);
  return [
    ...addresses.filter(({ entry }) => entry === home),
    ...addresses.filter(({ entry }) => entry !== home && isCurrent(entry)),
    ...addresses.filter(({ entry }) => history && !isCurrent(entry)),
  ].map((address) => ({
    marks: [
      ...(address.entry === home ? [`${NO_BASIS}no-basis-address-official`] : []),
      ...(address === postTo ? [`${OWN_EXTENSION}post-to`] : []),
    ].map((url) => ({ url, valueBoolean: true })),
    ...address,
  }));
}
