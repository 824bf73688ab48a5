/** An address as it goes on an envelope, and which address to post to. */
import type { AddressEntry, AddressKind } from './address-record.js';
import { addressText, type AddressText } from './address-text.js';
import { isActive, isDead, type DisclosedAddress, type DisclosedPerson } from './disclosed-person.js';
import { currentEntry, isCurrent } from './entries.js';

export interface PostalLabel {
  /** All that stands between the recipient's name and the town. */
  readonly lines: readonly string[];
  /** The whole label but for the recipient's name, with a line break after each line but the last. */
  readonly text: string;
  /** Whether it says enough for a letter to arrive. */
  readonly deliverable: boolean;
}

/** The register does not say where post should go, so this order is our own. */
const POSTAL_ORDER: readonly AddressKind[] = [
  'postadresse',
  'postadresseIUtlandet',
  'oppholdsadresse',
  'bostedsadresse',
];

const NORWAY = ['NO', 'NOR'];
/** No town has 0000, which stands where a postcode is not known. */
const POSTCODE = /^(?!0000)\d{4}$/;
const POSTCODE_AND_TOWN = /^(NO?-)?(?!0000)\d{4} +\p{L}/u;

/** International post wants the country in a language that is widely known, and in capitals. */
const COUNTRIES = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });

function countryName(code: string | undefined): string | undefined {
  const isKnown = code !== undefined && /^[A-Z]{2}$/.test(code) && code !== 'ZZ';
  return isKnown ? COUNTRIES.of(code)?.toUpperCase() : undefined;
}

/** A farm's name and a box's owner go after any c/o, and before the street or the box. */
function linesOf({ form, lines = [] }: AddressText, entry: AddressEntry): string[] {
  const name =
    form === 'Postboksadresse'
      ? entry.postboksadresse?.postbokseier
      : (entry.vegadresse ?? entry.matrikkeladresse)?.adressetilleggsnavn;
  const texts = lines.map(({ text }) => text);
  return name === undefined ? texts : texts.toSpliced(lines[0]?.parts?.careOf ? 1 : 0, 0, name);
}

/** Nothing for an address that is not known. */
export function postalLabel({ kind, entry }: DisclosedAddress): PostalLabel | undefined {
  const address = addressText(kind, entry);
  if (address === undefined) return undefined;
  const { form, postalCode, city, district, state, country } = address;
  const isAbroad = form.startsWith('Internasjonal') || country !== undefined;
  const goesAbroad = isAbroad && !NORWAY.includes(country ?? '');
  const lines = linesOf(address, entry);

  // Free-form lines often hold the town or the country already.
  const unsaid = (text: string | undefined): string[] =>
    text && !lines.some((line) => line.toUpperCase() === text.toUpperCase()) ? [text] : [];
  const label = [
    ...lines,
    ...unsaid(district),
    ...unsaid([postalCode, city].filter(Boolean).join(' ')),
    ...unsaid(state),
    ...(goesAbroad ? unsaid(countryName(country) ?? country) : []),
  ];
  if (label.length === 0) return undefined;
  const deliverable = goesAbroad
    ? countryName(country) !== undefined && lines.length > 0
    : POSTCODE.test(postalCode ?? '') || lines.some((line) => POSTCODE_AND_TOWN.test(line));
  // A line break inside a value would pass for a line of its own.
  return { lines, text: label.map((line) => line.replace(/\s+/g, ' ')).join('\n'), deliverable };
}

/** Chosen among the disclosed addresses alone. Nothing is posted to the dead, or to an identity that is void. */
export function addressToPostTo(person: DisclosedPerson): DisclosedAddress | undefined {
  if (isDead(person) || !isActive(person)) return undefined;
  for (const kind of POSTAL_ORDER) {
    const usable = person.addresses.filter(
      (address) => address.kind === kind && isCurrent(address.entry) && postalLabel(address)?.deliverable,
    );
    const newest = currentEntry(usable.map(({ entry }) => entry));
    if (newest) return usable.find(({ entry }) => entry === newest);
  }
  return undefined;
}
