/** Takes the clues out of a Patient or Person, as a record system holds it. */
import { z } from 'zod';
import { digitsOf } from '../../fhir/formats/decimals.js';
import {
  numberFault,
  readNumber,
  withoutSeparators,
  type NumberRules,
} from '../../person/identity-number.js';
import type { Clues, TypedWord } from '../../person/match/clues.js';
import { wordsOf } from '../../person/name-matching.js';
import { SYSTEMS } from '../../person/systems.js';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import { MIDDLE_NAME } from '../common/urls.js';
import { badElement, shaped } from './shape.js';

const MOST_WORDS = 10;
const MOST_REPEATS = 50;
const SEXES = { female: 'kvinne', male: 'mann', other: undefined, unknown: undefined } as const;
/** The faults that a typing error can cause. */
const MISTYPED = new Set(['number-checksum', 'number-date', 'number-ten-digits']);

/** Forms often send an empty text or null for a field that was left blank. */
const text = z
  .string()
  .max(LIMITS.nameLength)
  // The JSON reader keeps a number such as 1.0 as a marked string.
  .refine((value) => digitsOf(value) === undefined, 'Invalid input: expected string, received number')
  .nullish()
  .transform((value) => value?.trim() || undefined);
const list = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z
    .array(item)
    .max(MOST_REPEATS)
    .nullish()
    .transform((items) => items ?? []);

const resourceSchema = z.object({
  identifier: list(z.object({ use: text, system: text, value: text })),
  name: list(
    z.object({
      use: text,
      text,
      given: list(text),
      family: text,
      extension: list(z.object({ url: text, valueString: text })),
    }),
  ),
  birthDate: text,
  gender: text.pipe(z.enum(['female', 'male', 'other', 'unknown']).optional()),
  address: list(z.object({ use: text, postalCode: text, city: text, country: text })),
});
type Resource = z.output<typeof resourceSchema>;

/** Of several, the official one or the home comes first and an old one last. */
function preferred<T extends { readonly use?: string }>(items: readonly T[]): T | undefined {
  const rank = ({ use = '' }: T): number =>
    ['official', 'home'].includes(use) ? 0 : ['old', 'maiden', 'nickname'].includes(use) ? 2 : 1;
  return items.toSorted((a, b) => rank(a) - rank(b))[0];
}

function wordsIn(part: TypedWord['part'], ...texts: (string | undefined)[]): TypedWord[] {
  // No name has a digit, and the registers refuse them, so one is a slip of the finger.
  const words =
    texts
      .join(' ')
      .replace(/\p{N}/gu, '')
      .match(/\p{L}[\p{L}\p{M}'’`´]*/gu) ?? [];
  return words.map((asTyped) => ({ text: wordsOf(asTyped).join(''), asTyped, part }));
}

function readName(names: Resource['name'], root: string): TypedWord[] {
  const read = names.map(({ use, text: whole = '', given, family, extension }) => {
    const middle = extension.filter(({ url }) => url === MIDDLE_NAME).map(({ valueString }) => valueString);
    const inParts = [
      ...wordsIn('given', ...given),
      ...wordsIn('any', ...middle),
      ...wordsIn('family', family),
    ];
    // Lists write the family name first, before a comma.
    const inText = wordsIn('any', ...whole.split(',').reverse());
    return { use, words: inParts.length > 0 ? inParts : inText };
  });
  const words = preferred(read.filter((name) => name.words.length > 0))?.words ?? [];
  if (words.length > MOST_WORDS) throw badElement(`${root}.name`, `may have at most ${MOST_WORDS} words.`);
  // Initials alone are no name.
  return words.some((word) => [...word.text].length > 1) ? words : [];
}

function readBirthDate(date: string | undefined, root: string): string | undefined {
  // A full date may be one that no calendar has, since a swap or a wrong digit can make it so.
  if (date === undefined || /^(\d{4}-\d\d-\d\d|(18|19|20)\d\d(-(0[1-9]|1[0-2]))?)$/.test(date)) return date;
  throw badElement(`${root}.birthDate`, 'must be a date as YYYY-MM-DD, or a year of birth as YYYY.');
}

function readPlace(addresses: Resource['address'], root: string): Pick<Clues, 'postalCode' | 'town'> {
  // A former name or number still finds the person, but a place is compared with where they live now.
  const address = preferred(
    addresses.filter(({ use, postalCode, city }) => use !== 'old' && (postalCode ?? city)),
  );
  if (address === undefined) return {};
  const { postalCode, city, country = 'NO' } = address;
  const town = wordsOf(city ?? '').length > 0 ? city : undefined;
  const isInNorway = /^(NO|NOR|Norge|Noreg|Norway)$/i.test(country);
  if (isInNorway && postalCode !== undefined && /^\d{4}$/.test(postalCode)) return { postalCode, town };
  if (!isInNorway || postalCode === undefined) return { town };
  throw badElement(
    `${root}.address[${addresses.indexOf(address)}].postalCode`,
    'must be four digits, a leading zero included. For an address abroad, add its country.',
  );
}

/** The national number, if there is one. A record system's own numbers and help numbers are passed over. */
function readIdentifier(
  identifiers: Resource['identifier'],
  hasName: boolean,
  rules: NumberRules,
  root: string,
): Clues['number'] {
  const national = identifiers.flatMap(({ use, system, value = '' }, index) => {
    const digits = withoutSeparators(value);
    const fault = numberFault(digits, undefined, rules);
    const isNational =
      system === undefined ? /^\d{10,11}$/.test(digits) : system === SYSTEMS.fnr || system === SYSTEMS.dnr;
    if (!isNational || digits === '' || fault === 'help-number') return [];
    return { use, digits, fault, index, mayBeOwn: system === undefined && fault !== undefined };
  });
  // An invalid number without a system can be the record system's own, so any other goes before it.
  const chosen = preferred(national.filter(({ mayBeOwn }) => !mayBeOwn)) ?? preferred(national);
  if (chosen === undefined) return undefined;
  const { digits, fault, index } = chosen;
  if (fault !== undefined && MISTYPED.has(fault)) {
    if (hasName) return { digits, isValid: false };
    const message = `${root}.identifier[${index}] is not a valid number. Correct it, or add the name, beside which a typing error is forgiven.`;
    throw new Problem(fault, message);
  }
  return { digits: readNumber({ value: digits }, rules, `${root}.identifier[${index}]`), isValid: true };
}

export function readClues(resource: unknown, root: string, rules: NumberRules): Clues {
  const { identifier, name: names, birthDate, gender, address } = shaped(resourceSchema, resource, root);
  const name = readName(names, root);
  const clues: Clues = {
    number: readIdentifier(identifier, name.length > 0, rules, root),
    name,
    born: readBirthDate(birthDate, root),
    ...readPlace(address, root),
    sex: gender && SEXES[gender],
  };
  const hasFact = (clues.born ?? clues.postalCode ?? clues.town) !== undefined;
  if (clues.number !== undefined || (name.length > 0 && hasFact)) return clues;

  const facts = 'a birthDate (a year will do), or an address with a postalCode or a city';
  const missing =
    name.length > 0 ? facts : `a name of at least two letters${hasFact ? '' : `, with ${facts}`}`;
  throw new Problem(
    'too-few-criteria',
    `There is too little to match on. Add ${missing}. A fødselsnummer or D-nummer in identifier is enough by itself.`,
  );
}
