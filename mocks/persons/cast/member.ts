/** What the members of the cast are written with. */
import { buildPerson, type PersonSpec } from '../builder.js';
import type { Entry, PersonDocument } from '../document.js';
import { addressSpecSchema, current, residence, vegadresse, type AddressSpec } from '../entries.js';
import { syntheticNumber, type NumberSpec } from '../numbers.js';

export interface CastMember {
  number: string;
  /** The one thing this person is here to show. */
  shows: string;
  /** Frozen, since every sandbox shares it. `register.get` gives a copy to change. */
  document: PersonDocument;
}

export type Identity = Required<
  Pick<PersonSpec, 'number' | 'givenName' | 'familyName' | 'sex' | 'birthDate'>
>;

export function identity(
  givenName: string,
  familyName: string,
  sex: Identity['sex'],
  birthDate: string,
  kind?: NumberSpec['kind'],
): Identity {
  const number = syntheticNumber({ birthDate, sex, kind, serial: 0 });
  return { number, givenName, familyName, sex, birthDate };
}

export function member(shows: string, who: Identity, spec: PersonSpec = {}): CastMember {
  return deepFreeze({ number: who.number, shows, document: buildPerson({ ...who, ...spec }) });
}

function deepFreeze<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

export function at(
  street: string,
  houseNumber: number,
  [postalCode, city, municipality]: [string, string, string],
  more?: AddressSpec,
): AddressSpec {
  return { street, houseNumber, postalCode, city, municipality, ...more };
}

export const home = (address: AddressSpec): Entry => residence(addressSpecSchema.parse(address));
export const street = (address: AddressSpec): Entry => vegadresse(addressSpecSchema.parse(address));
export const open = (content: Entry, since?: string): Entry =>
  current({ adressegradering: 'ugradert', ...content }, since);
