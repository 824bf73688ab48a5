import { refuse } from '../../common/input.js';
import type { Entry } from '../document.js';
import type { Cells } from './csv-table.js';

/** A town has more than one letter, so "Fjordvegen 1234 B" is a house. */
const STREET_AND_PLACE = /^(?:(.+?),? )?(\d{4}) ([^\d,]{2,})(?:, (?:Norge|Noreg|Norway))?$/i;
const STREET_AND_HOUSE = /^(.+) (\d+) ?(\p{L})?$/u;
const NOT_A_HOME = /,|^(postboks|pb\.?|p\.? ?o\.? box|c\/o) /i;
/** A postal code, a flat or a town after the house number would be taken for a part of the street or the house. */
const MORE_AFTER_HOUSE = /\d ?\p{L}? (\d{4}$|[HKLU]\d{4}\b)|\d ?\p{L}? \p{L}{2,}$/u;

/** The `vegadresse` of a row: "Storgata 12B, 0155 Oslo", or the same in columns. */
export function addressIn(cells: Cells): Entry | undefined {
  const [, street, codeInLine, cityInLine] = STREET_AND_PLACE.exec(cells.address ?? '') ?? [
    '',
    cells.address,
  ];
  const [, codeInCity, city = cells.city] = /^(\d{4}) (.+)$/.exec(cells.city ?? '') ?? [];
  const postalCode = fourDigits('The postal code', cells.postalCode);
  const { adressenavn, house } = streetAndHouse(street, cells.houseNumber);
  const [, husnummer, husbokstav] = /^(\d+)(.+)?$/.exec(house ?? '') ?? [];
  return present({
    kommunenummer: fourDigits('The municipality number', cells.municipality),
    adressenavn,
    adressenummer: present({ husnummer, husbokstav }),
    poststed: present({
      poststedsnavn: agreed('towns', city?.toUpperCase(), cityInLine?.toUpperCase()),
      postnummer: agreed('postal codes', postalCode, codeInLine, codeInCity),
    }),
  });
}

/** The house is written as 12B. */
function streetAndHouse(line = '', cell?: string): { adressenavn: string; house?: string } {
  if (NOT_A_HOME.test(line) || (!cell && MORE_AFTER_HOUSE.test(line))) {
    refuse(
      'The address must be a home, written as "Storgata 12B" or "Storgata 12B, 0155 Oslo". Other kinds need JSON.',
    );
  }
  const inColumn = cell
    ?.replace(/[.,]00?$/, '')
    .replaceAll(' ', '')
    .toUpperCase();
  if (inColumn && !/^\d+\p{L}?$/u.test(inColumn)) refuse('The house number must be written as 12 or 12B.');
  const [, adressenavn = line, number, letter = ''] = STREET_AND_HOUSE.exec(line) ?? [];
  const inLine = number && number + letter.toUpperCase();
  // Beside another house number, the digits belong to the street's name, as in "Gate 1".
  return inColumn && inColumn !== inLine
    ? { adressenavn: line, house: inColumn }
    : { adressenavn, house: inLine };
}

/** The one value of a part that a row can give in several cells. */
function agreed(what: string, ...given: (string | undefined)[]): string | undefined {
  const [value, other] = new Set(given.filter(Boolean));
  return other ? refuse(`The row has two different ${what}.`) : value;
}

function present(fields: Entry): Entry | undefined {
  const kept = Object.entries(fields).filter(([, value]) => value);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** Puts back the leading zeros that a spreadsheet drops. */
function fourDigits(what: string, cell: string | undefined): string | undefined {
  if (cell === undefined) return undefined;
  const digits = cell.replace(/[.,]00?$/, '').replace(/^(\d)[ .,](?=\d{3}$)/, '$1');
  return /^\d{2,4}$/.test(digits) ? digits.padStart(4, '0') : refuse(`${what} must have four digits.`);
}
