import { InputError, refuse } from '../../common/input.js';
import { buildPerson } from '../builder.js';
import { today, type Protection } from '../entries.js';
import { birthDateIn, hasValidDigits, isSynthetic, sexIn, syntheticNumber } from '../numbers.js';
import { addressIn } from './csv-address.js';
import { daysMeantBy } from './csv-dates.js';
import { rowsOf, type Cells } from './csv-table.js';
import type { PersonInFile, Warn } from './source.js';
import { plain } from './spelling.js';
import { FileProblem } from './text.js';

/** The words for each value, as `plain` spells them. */
const SEXES = { kvinne: 'kvinne k female f woman jente', mann: 'mann m male man gutt' };
const GRADES = {
  ugradert: 'ugradert ingen nei aapen no none open unprotected false usann 0',
  fortrolig: 'fortrolig kode7 code7 7 spfo confidential',
  strengtFortrolig: 'strengtfortrolig kode6 code6 6 spsf strictlyconfidential',
  klientadresse: 'klientadresse clientaddress',
};

/** What people and programs put in a cell that has no value. */
const NOTHING = /^([-–—]|n\/a|#n\/a|#i\/t|null|\\N)$/i;
/** What is left of letters that were saved in one encoding and read in another, or that Excel could not save. */
const DAMAGED = /[?Œ\p{Cc}]|(?![’–´°«»])(?=\P{ASCII})[^\p{L}\p{M}]/u;

/** One person for each row of a table. */
export function personsInCsv(text: string, warn: Warn): PersonInFile[] {
  return rowsOf(text, warn).map(({ cells, line }) => {
    const filled = Object.fromEntries(Object.entries(cells).filter(([, cell]) => !NOTHING.test(cell)));
    try {
      return { ...personOf(filled, (message) => warn(message, () => line)), line: () => line };
    } catch (error) {
      throw error instanceof InputError ? new FileProblem(error.message, line) : error;
    }
  });
}

/** What the row does not say is left out of the document, and not filled in with a default. */
function personOf(cells: Cells, warn: (message: string) => void): Omit<PersonInFile, 'line'> {
  const given = cells.number === undefined ? undefined : numberIn(cells.number);
  if (Object.values(cells).some((cell) => DAMAGED.test(cell))) {
    refuse(
      'A cell has a question mark, a symbol or a control character, as when letters are garbled in saving. Correct it, and save the file as "CSV UTF-8".',
    );
  }
  const name = nameIn(cells);
  const birthDate = birthDateOf(cells.birthDate, given);
  if (given && !birthDateIn(given).startsWith(birthDate))
    warn('The birth date is not the one in the number. It is used as it stands.');
  const sex = choice('The sex', cells.sex, SEXES) ?? (given ? sexIn(given) : undefined);
  const grade = choice('The protection', cells.protection, GRADES) ?? 'ugradert';
  const protection: Protection = grade === 'klientadresse' ? 'ugradert' : grade;
  const vegadresse = addressIn(cells);
  const { citizenship, diedOn } = cells;
  if (citizenship && !/^[a-z]{3}$/i.test(citizenship))
    refuse('The citizenship must be a country code such as NOR.');
  const isPossible = (day: string): boolean => day >= birthDate && day <= today();
  const holder = {
    birthDate: `${birthDate}-01-01`.slice(0, 10),
    sex: sex ?? 'kvinne',
    kind: 'foedselsnummer',
  } as const;

  const document = buildPerson({
    ...name,
    number: given ?? syntheticNumber({ ...holder, serial: 0 }),
    birthDate,
    sex,
    protection,
    citizenship: citizenship?.toUpperCase(),
    diedOn: diedOn && oneDay('The date of death', diedOn, daysMeantBy(diedOn).filter(isPossible)),
    address: vegadresse ? { ...(grade === 'klientadresse' && { grading: grade }) } : null,
    fields: {
      sivilstand: null,
      ...(!sex && { kjoenn: null }),
      ...(!citizenship && { statsborgerskap: null }),
    },
  });
  delete document.foedsel?.[0]?.foedeland;
  for (const home of document.bostedsadresse ?? []) {
    home.vegadresse = vegadresse;
    delete home.flyttedato;
    delete home.gyldighetstidspunkt;
  }
  return { document, needsNumber: given ? undefined : holder };
}

/** No message repeats the number, since it may be a real one. */
function numberIn(cell: string): string {
  if (/^\d[.,]\d+e\+?\d+$/i.test(cell)) {
    refuse(
      'The spreadsheet has rounded the number, as in 1,48E+10. Format the column as text, and enter the numbers again.',
    );
  }
  const digits = cell.replace(/[.,]00?$/, '').replace(/[ .,'’\p{Pd}]/gu, '');
  if (!/^\d{10,11}$/.test(digits)) refuse('The fødselsnummer must have 11 digits.');
  // Spreadsheets drop a leading zero. The check digits tell that from a digit that was left out.
  const number = digits.padStart(11, '0');
  if (digits.length === 10 && !hasValidDigits(number))
    refuse('The fødselsnummer has 10 digits, and a leading zero does not make it valid.');
  if (!isSynthetic(number))
    refuse('The number is not synthetic (month + 80 or + 65). Real people must stay out of test systems.');
  if (!hasValidDigits(number))
    refuse('The fødselsnummer has wrong check digits or an impossible date. Look for a typing error.');
  return number;
}

function nameIn(cells: Cells): { givenName: string; middleName?: string; familyName: string } {
  let { givenName, familyName } = cells;
  if (cells.name && !(givenName && familyName)) {
    const parts = cells.name.includes(',') ? cells.name.split(/ ?, ?/).reverse() : cells.name.split(' ');
    if (parts.length > 2)
      refuse(
        'It is not clear which words are the family name. Write "Etternavn, Fornavn", or use a column for each.',
      );
    const agrees = (cell: string | undefined, part = ''): boolean => !cell || plain(cell) === plain(part);
    if (!agrees(givenName, parts[0]) || !agrees(familyName, parts[1]))
      refuse('The name columns disagree. Use fornavn and etternavn, or the whole name in navn.');
    [givenName, familyName] = parts;
  }
  if (!givenName || !familyName) refuse('The person needs both a given name and a family name.');
  if (/\d/.test(`${givenName}${cells.middleName ?? ''}${familyName}`))
    refuse('The name has digits in it. Is a cell missing from the row?');
  return { givenName, middleName: cells.middleName, familyName };
}

/** The number settles a date that can be read in several ways, and stands in for one that is missing. */
function birthDateOf(cell: string | undefined, number: string | undefined): string {
  const inNumber = number && birthDateIn(number);
  if (cell === undefined) {
    if (!inNumber) refuse('The person needs a fødselsnummer or a birth date.');
    return inNumber <= today()
      ? inNumber
      : refuse('The date in the number is in the future. Give a birth date.');
  }
  if (/^(19|20)\d\d$/.test(cell) && cell <= today()) return cell;
  const meant = daysMeantBy(cell).filter((day) => day <= today());
  return inNumber && meant.includes(inNumber) ? inNumber : oneDay('The birth date', cell, meant);
}

function oneDay(what: string, cell: string, meant: string[]): string {
  const quoted = /\d{9}/.test(cell) ? what : `${what} "${cell}"`;
  if (meant.length > 1)
    refuse(`${quoted} can be ${meant.join(' or ')}. Write it as 31.01.1985 or 1985-01-31.`);
  return meant[0] ?? refuse(`${quoted} is not a possible date. Write it as 31.01.1985 or 1985-01-31.`);
}

function choice<Value extends string>(
  what: string,
  cell: string | undefined,
  words: Record<Value, string>,
): Value | undefined {
  if (cell === undefined) return undefined;
  const values = Object.keys(words) as Value[];
  const meaning = (text: string): Value | undefined =>
    values.find((value) => words[value].split(' ').includes(plain(text)));
  // "Fortrolig (kode 7)" says it twice, and the two must agree.
  const meanings = new Set(
    cell
      .replace(/[.,]0+$/, '')
      .split('(')
      .map(meaning),
  );
  const [value] = meanings;
  return value && meanings.size === 1 ? value : refuse(`${what} must be one of: ${values.join(', ')}.`);
}
