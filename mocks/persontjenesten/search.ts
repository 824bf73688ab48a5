/** Searches in current data. Protected people and addresses match like any other. */
import { z } from 'zod';
import { textAt } from '../common/input.js';
import {
  currentOf,
  entriesOf,
  fullName,
  isCurrent,
  type Entry,
  type PersonDocument,
} from '../persons/document.js';
import { inAll, wordsOf } from '../register/population.js';
import type { Register } from '../register/register.js';
import { ENUMERATIONS } from './enumerations.js';
import { validated } from './problems.js';

const MOST_PERSONS = 100;
const WORDS_USED = 3;
// NHN's documents give both two and three letters as the least. The mock takes the stricter, three.
const FEWEST_LETTERS = 3;

type NameField = 'FullName' | 'GivenName' | 'MiddleName' | 'FamilyName';

const name = (shortest: number, longest: number): z.ZodOptional<z.ZodString> =>
  z
    .string()
    .min(shortest)
    .max(longest)
    .regex(/^\s*\p{L}[\p{L}\s'-]*$/u)
    .optional();
const fourDigits = z
  .string()
  .regex(/^\d{4}$/)
  .optional();

const names = (shortest: number): Record<NameField, z.ZodOptional<z.ZodString>> => ({
  FullName: name(shortest, 600),
  GivenName: name(shortest, 200),
  MiddleName: name(shortest, 200),
  FamilyName: name(shortest, 200),
});

// Strict, so that a criterion which this mock lacks is refused and not ignored.
const countForm = z.strictObject({
  ...names(FEWEST_LETTERS),
  Gender: z.enum(['Female', 'Male']).optional(),
  PostalCode: fourDigits,
  MunicipalityNumber: fourDigits,
});

// The count and the list want three characters in each name. This search counts the names together.
const personForm = countForm
  .extend({
    ...names(1),
    BirthDate: z
      .string()
      .regex(/^\d{4}(-\d\d){0,2}$/)
      .optional(),
  })
  .refine(
    ({ FullName, GivenName, MiddleName, FamilyName }) =>
      [FullName, GivenName, MiddleName, FamilyName].join('').replace(/\P{L}/gu, '').length >= FEWEST_LETTERS,
    `The names must have at least ${FEWEST_LETTERS} letters in all`,
  )
  .refine(
    ({ BirthDate, PostalCode, MunicipalityNumber }) => BirthDate ?? PostalCode ?? MunicipalityNumber,
    'A search needs BirthDate, PostalCode or MunicipalityNumber',
  );

const listForm = countForm.extend({
  PageSize: z.coerce.number().int().min(1).max(10_000).default(1000),
  IndexOffset: z.coerce.number().int().min(0).default(0),
});

type Criteria = z.output<typeof personForm>;

/** Gives at most a hundred results, with no sign that more were left out. */
export function searchPersons(register: Register, form: URLSearchParams): PersonDocument[] {
  return matching(register, validated(personForm, Object.fromEntries(form)), MOST_PERSONS);
}

/** One page of the list search, which needs neither a birth date nor a place. */
export function listMatches(
  register: Register,
  form: URLSearchParams,
): { persons: PersonDocument[]; startIndex: number } {
  const { PageSize, IndexOffset, ...criteria } = validated(listForm, Object.fromEntries(form));
  const persons = matching(register, criteria, IndexOffset + PageSize).slice(IndexOffset);
  return { persons, startIndex: IndexOffset };
}

export function countMatches(register: Register, form: URLSearchParams): number {
  return matching(register, validated(countForm, Object.fromEntries(form))).length;
}

/** Narrows the search by an index. */
function candidates({ population }: Register, { BirthDate = '', FullName = '' }: Criteria): PersonDocument[] {
  if (BirthDate.length === 'YYYY-MM-DD'.length) return [...population.bornOn(BirthDate)];
  const starts = FullName.trim().split(/\s+/).slice(0, WORDS_USED).flatMap(wordsOf);
  const holders = starts.map((start) => population.withNameWordThat((word) => word.startsWith(start)));
  return [...inAll(holders, population)];
}

function matching(register: Register, criteria: Criteria, most = Infinity): PersonDocument[] {
  const { quirks } = register;
  const split = (text: string): string[] =>
    quirks.hyphenSplitsWords ? wordsOf(text) : text.trim().toUpperCase().split(/\s+/);
  const wanted = criteria.FullName === undefined ? [] : split(criteria.FullName).slice(0, WORDS_USED);

  function hasName(person: PersonDocument): boolean {
    const name = currentOf(person, 'navn');
    const words = split(fullName(name));
    return (
      wanted.every((start) => words.some((word) => word.startsWith(start))) &&
      startsWith(textAt(name, 'fornavn'), criteria.GivenName) &&
      startsWith(textAt(name, 'mellomnavn'), criteria.MiddleName) &&
      startsWith(textAt(name, 'etternavn'), criteria.FamilyName)
    );
  }

  const found: PersonDocument[] = [];
  for (const person of candidates(register, criteria)) {
    if (found.length === most) break;
    if (hasFacts(person, criteria) && hasPlace(person, criteria) && hasName(person)) found.push(person);
  }
  return found;
}

function startsWith(text = '', start = ''): boolean {
  return text.toUpperCase().startsWith(start.trim().toUpperCase());
}

function hasFacts(person: PersonDocument, { BirthDate, Gender }: Criteria): boolean {
  const birth = currentOf(person, 'foedsel');
  return (
    startsWith(textAt(birth, 'foedselsdato') ?? textAt(birth, 'foedselsaar'), BirthDate) &&
    (!Gender || currentOf(person, 'kjoenn')?.kjoenn === ENUMERATIONS.Gender?.[Gender])
  );
}

function hasPlace(person: PersonDocument, { PostalCode, MunicipalityNumber }: Criteria): boolean {
  if (!PostalCode && !MunicipalityNumber) return true;
  return (['bostedsadresse', 'oppholdsadresse', 'deltBosted'] as const)
    .flatMap((field) => entriesOf(person, field))
    .filter(isCurrent)
    .some(
      (address) =>
        (!PostalCode || postalCodeOf(address) === PostalCode) &&
        (!MunicipalityNumber || municipalityOf(address) === MunicipalityNumber),
    );
}

function postalCodeOf(address: Entry): string | undefined {
  return textAt(address.vegadresse ?? address.matrikkeladresse, 'poststed', 'postnummer');
}

function municipalityOf(address: Entry): string | undefined {
  return (
    textAt(address, 'vegadresse', 'kommunenummer') ??
    textAt(address, 'matrikkeladresse', 'matrikkelnummer', 'kommunenummer') ??
    textAt(address, 'ukjentBosted', 'bostedskommune')
  );
}
