import { CsvError, parse, type Info } from 'csv-parse/sync';
import type { Warn } from './source.js';
import { meantBy, plain, speaksOfProtection } from './spelling.js';
import { FileProblem, lineAt } from './text.js';

/** The headings of each column. Case, spaces and punctuation make no difference. */
const HEADINGS = {
  number:
    'fødselsnummer, fodselsnummer, fødselsnr, fnr, d-nummer, dnr, fnr/dnr, fødselsnummer/d-nummer, fødsels- eller d-nummer, personnummer, personnr, identifikasjonsnummer, ident, national identity number, national id, identity number, nin, ssn',
  givenName: 'fornavn, first name, given name, given names, forename',
  middleName: 'mellomnavn, middle name',
  familyName: 'etternavn, slektsnavn, last name, family name, surname',
  name: 'navn, fullt navn, name, full name',
  birthDate: 'fødselsdato, fodselsdato, født, birth date, date of birth, dob, born',
  sex: 'kjønn, kjonn, sex, gender',
  address: 'adresse, gateadresse, bostedsadresse, gate, address, street address, street',
  houseNumber: 'husnummer, husnr, house number',
  postalCode: 'postnummer, postnr, postal code, postcode, zip, zip code',
  city: 'poststed, sted, by, city, town',
  municipality: 'kommunenummer, kommunenr, municipality number, municipality',
  protection:
    'adressebeskyttelse, beskyttelse, gradering, adressegradering, skjerming, diskresjonskode, protection, address protection',
  diedOn: 'dødsdato, dodsdato, død, date of death, death date, died on, died',
  citizenship: 'statsborgerskap, citizenship',
};

type Column = keyof typeof HEADINGS;

/** The cells of a row that are not empty. */
export type Cells = Partial<Record<Column, string>>;

interface Row {
  line: number;
  cells: Cells;
}

const COLUMNS = new Map(
  Object.entries(HEADINGS).flatMap(([column, headings]) =>
    headings.split(', ').map((heading) => [plain(heading), { column: column as Column, heading }]),
  ),
);
const DELIMITERS = [';', ',', '\t', '|'];
const MAX_TITLE_LINES = 50;
const PROTECTION_WORDS =
  /^((strengt?)?fortrolig|[kc]ode[67]|spfo|spsf|(strictly)?confidential)(adresse|address)?$|^(hemmelig|skjermet|sperret|klient|client)(adresse|address)$/;
/** Testers do call their people Frida Fortrolig. */
const NAME_COLUMNS: (Column | undefined)[] = ['givenName', 'middleName', 'familyName', 'name'];

/** A remark in brackets, as in "Fødselsdato (dd.mm.åååå)", is no part of a heading or a code. */
const bare = (text: string): string => text.replace(/\(.*\)/s, '');
const columnOf = (heading: string): Column | undefined => COLUMNS.get(plain(bare(heading)))?.column;

/** Spreadsheets keep text as '0150 or ="0150", and pasting brings odd spaces and invisible marks. */
const cleaned = (cell: string): string =>
  cell
    .replace(/\p{Cf}/gu, '')
    .replace(/\s*\n\s*/g, ', ')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="(.*)"$|^'(\d.*)$/, '$1$2');

/** The rows under the first line that looks like headings. Whatever stands above it is a title. */
export function rowsOf(text: string, warn: Warn): Row[] {
  const { delimiter, offset } = findHeadings(text);
  const [head, ...records] = recordsOf(text.slice(offset), delimiter, lineAt(text, offset));
  const headings = head?.cells ?? [];
  const columns = columnsOf(headings, head?.line, warn);

  return records.flatMap(({ cells, line }): Row[] => {
    const filled = cells.filter(Boolean);
    // Headings come again where files or pages were joined.
    if (filled.length === 0 || isSameRow(cells, headings)) return [];
    if (filled[0]?.startsWith('#') || (filled.length === 1 && !/\d{6}/.test(filled.join()))) {
      warn('The line looks like a note, and is left out.', () => line);
      return [];
    }
    if (cells.slice(headings.length).some(Boolean)) {
      throw new FileProblem(
        `The row has more cells than there are headings. Put quotes around a value that has ${JSON.stringify(delimiter)} in it.`,
        line,
      );
    }
    // A cell that is missing in the middle would move the protection to another column.
    if (
      cells.length < headings.length &&
      columns.slice(cells.length).includes('protection') &&
      cells.some(speaksOfProtection)
    ) {
      throw new FileProblem(
        'The row has fewer cells than there are headings, so its protection is in the wrong column.',
        line,
      );
    }
    refuseMisplacedProtection(cells, columns, line);
    const row: Row = { line, cells: {} };
    cells.forEach((cell, index) => {
      const column = columns[index];
      if (cell && column) row.cells[column] = cell;
      else if (cell && !headings[index])
        warn(`Column ${index + 1} has no heading, and is left out.`, () => line);
    });
    return [row];
  });
}

/** A protection in another column would leave the person open, and might become their street or town. */
function refuseMisplacedProtection(cells: string[], columns: (Column | undefined)[], line: number): void {
  const isProtection = (cell: string): boolean => PROTECTION_WORDS.test(plain(bare(cell)));
  const own = cells[columns.indexOf('protection')] ?? '';
  if (isProtection(own) || /^[67]\b/.test(own)) return;
  const index = cells.findIndex((cell, at) => isProtection(cell) && !NAME_COLUMNS.includes(columns[at]));
  if (index < 0) return;
  throw new FileProblem(
    `Column ${index + 1} holds a protection, which must be under the heading adressebeskyttelse.`,
    line,
  );
}

const isSameRow = (one: string[], other: string[]): boolean => one.join('\n') === other.join('\n');

function findHeadings(text: string): { delimiter: string; offset: number } {
  let offset = 0;
  for (const line of text.split('\n', MAX_TITLE_LINES)) {
    const delimiter = DELIMITERS.find((each) => line.split(each).filter(columnOf).length >= 2);
    if (delimiter) return { delimiter, offset };
    offset += line.length + 1;
  }
  throw new FileProblem(
    'It is not JSON, and has no row of headings such as fødselsnummer;fornavn;etternavn. Cells are parted by semicolons, commas or tabs.',
  );
}

function recordsOf(text: string, delimiter: string, firstLine: number): { cells: string[]; line: number }[] {
  let nextLine = firstLine;
  const records: { cells: string[]; line: number }[] = [];
  try {
    parse(text, {
      delimiter,
      trim: true,
      relax_column_count: true,
      relax_quotes: true,
      on_record(cells: string[], { lines }: Info) {
        records.push({ cells: cells.map(cleaned), line: nextLine });
        nextLine = firstLine + lines;
        return null;
      },
    });
    return records;
  } catch (error) {
    // The library's message quotes the text, which may be about a real person.
    if (error instanceof CsvError)
      throw new FileProblem('A quotation mark is not closed where its cell ends.', nextLine);
    throw error;
  }
}

function columnsOf(headings: string[], line: number | undefined, warn: Warn): (Column | undefined)[] {
  const columns = headings.map(columnOf);
  const known = [...COLUMNS.values()].map(({ heading }) => heading);
  headings.forEach((heading, index) => {
    const column = columns[index];
    if (column && columns.indexOf(column) < index) {
      throw new FileProblem(
        `The columns "${headings[columns.indexOf(column)]}" and "${heading}" mean the same. Keep one.`,
        line,
      );
    }
    if (column || !heading) return;
    const meant = speaksOfProtection(heading) ? 'adressebeskyttelse' : meantBy(bare(heading), known);
    if (meant)
      throw new FileProblem(
        `The heading "${heading}" is unknown. Write ${meant} if that is meant, or else remove the column.`,
        line,
      );
    warn(`The column "${heading}" is unknown, and is left out.`, () => line ?? 1);
  });
  if (!columns.includes('name') && !(columns.includes('givenName') && columns.includes('familyName'))) {
    throw new FileProblem(
      'The headings must have fornavn and etternavn (first name and last name), or navn.',
      line,
    );
  }
  return columns;
}
