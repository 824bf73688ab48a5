import { DateTime } from 'luxon';
import { z } from 'zod';
import type { Entry } from './document.js';
import { kindOf } from './numbers.js';

export const REGISTER_ZONE = 'Europe/Oslo';

export const today = (): string => DateTime.now().setZone(REGISTER_ZONE).toFormat('yyyy-MM-dd');

/** Fixed, so that the same spec gives the same document on any day. */
const RECORDED_AT = '2025-01-15T09:30:00.123+01:00';

export const gradingSchema = z.enum(['ugradert', 'klientadresse', 'fortrolig', 'strengtFortrolig']);
export const protectionSchema = gradingSchema.exclude(['klientadresse']);
export type Protection = z.output<typeof protectionSchema>;

export const nameText = z.string().trim().min(1).max(200);
const fourDigits = z.string().regex(/^\d{4}$/, 'expected four digits, as a string');

export const addressSpecSchema = z.strictObject({
  street: nameText.default('Prøveveien'),
  houseNumber: z.coerce.string<string | number>().regex(/^\d+$/, 'expected digits').default('1'),
  letter: z.string().length(1).optional(),
  postalCode: fourDigits.default('0150'),
  city: nameText.default('OSLO'),
  municipality: fourDigits.default('0301'),
  careOf: nameText.optional(),
  movedOn: z.iso.date().optional(),
  grading: gradingSchema.optional(),
});

export type AddressSpec = z.input<typeof addressSpecSchema>;
export type Address = z.output<typeof addressSpecSchema>;

const midnights = new Map<string, string>();

/** How the register writes a day as a timestamp. Remembered, since zone rules are slow to apply. */
export function osloMidnight(date: string): string {
  let timestamp = midnights.get(date);
  if (timestamp === undefined) {
    timestamp = DateTime.fromISO(date, { zone: REGISTER_ZONE }).toFormat("yyyy-MM-dd'T'HH:mm:ssZZ");
    midnights.set(date, timestamp);
  }
  return timestamp;
}

export function current(content: Entry, since?: string): Entry {
  const entry: Entry = { ajourholdstidspunkt: RECORDED_AT, erGjeldende: true, kilde: 'KILDE_DSF' };
  if (since) entry.gyldighetstidspunkt = osloMidnight(since);
  return Object.assign(entry, content);
}

export function past(entry: Entry, until?: string): Entry {
  return { ...entry, erGjeldende: false, ...(until && { opphoerstidspunkt: osloMidnight(until) }) };
}

export function numberEntry(number: string): Entry {
  return current({ status: 'iBruk', foedselsEllerDNummer: number, identifikatortype: kindOf(number) });
}

export function retired(entry: Entry): Entry {
  return { ...past(entry), status: 'opphoert' };
}

export function personName(given: string, family: string, middle?: string): Entry {
  return {
    fornavn: given.toUpperCase(),
    ...(middle && { mellomnavn: middle.toUpperCase() }),
    etternavn: family.toUpperCase(),
  };
}

export function poststed(postnummer: string, city: string): Entry {
  return { poststedsnavn: city.toUpperCase(), postnummer };
}

export function vegadresse(address: Address): Entry {
  return {
    kommunenummer: address.municipality,
    bruksenhetsnummer: 'H0101',
    bruksenhetstype: 'bolig',
    adressenavn: address.street,
    adressenummer: { husnummer: address.houseNumber, ...(address.letter && { husbokstav: address.letter }) },
    ...(address.careOf && { coAdressenavn: address.careOf }),
    poststed: poststed(address.postalCode, address.city),
  };
}

export const USUAL_MOVING_DAY = '2020-08-01';

export function residence(address: Address): Entry {
  const { grading = 'ugradert', movedOn = USUAL_MOVING_DAY } = address;
  return current(
    { vegadresse: vegadresse(address), adressegradering: grading, flyttedato: movedOn },
    movedOn,
  );
}

export const FORWARDING_BOX_OWNER = 'SOT 6';

/** The police's box, which stands in for the address of everyone who is `strengtFortrolig`. */
export function forwardingBox(): Entry {
  return current({
    adressegradering: 'ugradert',
    postboksadresse: {
      postbokseier: FORWARDING_BOX_OWNER,
      postboks: 'Postboks 2094 Vika',
      poststed: poststed('0125', 'Oslo'),
    },
  });
}

export function relative(number: string, theirRole: string, ownRole: string): Entry {
  return current({ relatertPerson: number, relatertPersonsRolle: theirRole, minRolleForPerson: ownRole });
}

export function responsibility(ansvar: string, holder: string, child: string): Entry {
  return current({ ansvar, ansvarlig: holder, ansvarssubjekt: child });
}
