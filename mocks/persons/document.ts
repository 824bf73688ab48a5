import { dig, InputError, isObject, textAt } from '../common/input.js';
import { isSynthetic } from './numbers.js';

/** One entry of a register field: its metadata, and content under the register's own names. */
export interface Entry {
  erGjeldende?: boolean;
  ajourholdstidspunkt?: string;
  gyldighetstidspunkt?: string;
  opphoerstidspunkt?: string;
  kilde?: string;
  aarsak?: string;
  [content: string]: unknown;
}

export const ADDRESS_FIELDS = [
  'bostedsadresse',
  'deltBosted',
  'oppholdsadresse',
  'postadresse',
  'postadresseIUtlandet',
  'preferertKontaktadresse',
] as const;

export const LIST_FIELDS = [
  ...ADDRESS_FIELDS,
  'identifikasjonsnummer',
  'status',
  'navn',
  'kjoenn',
  'foedsel',
  'foedselINorge',
  'adressebeskyttelse',
  'sivilstand',
  'statsborgerskap',
  'familierelasjon',
  'foreldreansvar',
  'vergemaalEllerFremtidsfullmakt',
  'rettsligHandleevne',
  'fratattRettsligHandleevne',
  'identitetsgrunnlag',
  'legitimasjonsdokument',
  'utenlandskPersonidentifikasjon',
  'utlendingsmyndighetenesIdentifikasjonsnummer',
  'innflytting',
  'utflytting',
  'opphold',
  'kontaktinformasjonForDoedsbo',
  'bibehold',
  'brukAvSamiskSpraak',
  'forholdTilSametingetsValgmanntall',
  'oppholdPaaSvalbard',
] as const;

export type ListField = (typeof LIST_FIELDS)[number];

/** A person as Folkeregisteret sends one, with history and nothing redacted. */
export interface PersonDocument extends Partial<Record<ListField, Entry[]>> {
  doedsfall?: Entry;
  falskIdentitet?: Entry;
  [newField: string]: unknown;
}

// Tests hand the register malformed documents on purpose, so nothing below trusts the type.

export function entriesOf(document: PersonDocument, field: ListField): Entry[] {
  const entries: unknown = document[field];
  return Array.isArray(entries) ? entries.filter(isObject) : [];
}

export function isCurrent(entry: unknown): boolean {
  return dig(entry, 'erGjeldende') !== false;
}

export function currentOf(document: PersonDocument, field: ListField): Entry | undefined {
  return entriesOf(document, field).find(isCurrent);
}

/** The person's numbers, the one in use first. */
export function numbersOf(document: PersonDocument): string[] {
  const rank = (entry: Entry): number => (isCurrent(entry) ? 0 : 2) + (entry.status === 'opphoert' ? 1 : 0);
  return entriesOf(document, 'identifikasjonsnummer')
    .sort((a, b) => rank(a) - rank(b))
    .map((entry) => textAt(entry, 'foedselsEllerDNummer') ?? '')
    .filter((number) => /^\d{11}$/.test(number));
}

/** The number in use. Refuses one that could belong to a real person. */
export function numberOf(document: PersonDocument): string {
  const numbers = isObject(document) ? numbersOf(document) : [];
  if (numbers[0] === undefined) {
    throw new InputError(
      'The person has no number. identifikasjonsnummer[].foedselsEllerDNummer must be 11 digits, as a string.',
    );
  }
  if (!numbers.every(isSynthetic)) {
    throw new InputError(
      "The person's number is not synthetic (month + 80 or + 65). Real people must stay out of test systems.",
    );
  }
  return numbers[0];
}

export function fullName(name: unknown): string {
  return ['fornavn', 'mellomnavn', 'etternavn'].flatMap((part) => textAt(name, part) ?? []).join(' ');
}

export function isDead(document: PersonDocument): boolean {
  const { doedsfall } = document;
  return (isObject(doedsfall) && isCurrent(doedsfall)) || currentOf(document, 'status')?.status === 'doed';
}

export const isVoided = (document: PersonDocument): boolean =>
  currentOf(document, 'status')?.status === 'opphoert';

const OTHER_PARTIES: [string, ...string[]][] = [
  ['familierelasjon', 'relatertPerson'],
  ['sivilstand', 'relatertVedSivilstand'],
  ['foreldreansvar', 'ansvarlig'],
  ['foreldreansvar', 'ansvarssubjekt'],
  ['vergemaalEllerFremtidsfullmakt', 'verge', 'foedselsEllerDNummer'],
  ['kontaktinformasjonForDoedsbo', 'person', 'foedselsEllerDNummer'],
  ['falskIdentitet', 'rettIdentitetVedIdentifikasjonsnummer'],
];

/** The numbers of others that the document names, each with the field that has it. */
export function otherPartiesOf(document: PersonDocument): { field: string; number: string }[] {
  return OTHER_PARTIES.flatMap(([field, ...path]) =>
    [document[field]].flat().map((entry) => ({ field, number: textAt(entry, ...path) ?? '' })),
  ).filter(({ number }) => /^\d{11}$/.test(number));
}

/**
 * Refuses real numbers of relatives, which remain when a real record is "anonymised" by changing only its
 * own.
 */
export function refuseRealRelatives(document: PersonDocument): void {
  const real = otherPartiesOf(document).find(({ number }) => !isSynthetic(number));
  if (real)
    throw new InputError(
      `A number in ${real.field} is not synthetic. Real people must stay out of test systems.`,
    );
}
