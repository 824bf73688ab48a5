import { z } from 'zod';
import { dig, textAt } from '../common/input.js';
import {
  entriesOf,
  fullName,
  isCurrent,
  isDead,
  numbersOf,
  type Entry,
  type ListField,
  type PersonDocument,
} from '../persons/document.js';
import { inAll, wordsOf } from '../register/population.js';
import type { Register } from '../register/register.js';
import { Refusal } from './errors.js';

const MAX_MATCHES = 10_000;

const digits = (count: number): z.ZodOptional<z.ZodString> =>
  z
    .string()
    .regex(new RegExp(`^\\d{${count}}$`))
    .optional();
const flag = z.stringbool({ truthy: ['true'], falsy: ['false'] }).default(false);

const criteriaSchema = z.strictObject({
  navn: z.string().trim().min(1).optional(),
  kjoenn: z.enum(['mann', 'kvinne']).optional(),
  foedselsdato: digits(8),
  foedselsaarFraOgMed: digits(4),
  foedselsaarTilOgMed: digits(4),
  adressenavn: z.string().min(3).optional(),
  husnummer: z.string().min(1).optional(),
  postnummer: digits(4),
  kommunenummer: digits(4),
  fylkesnummer: digits(2),
  inkluderOppholdsadresse: flag,
  soekFonetisk: flag,
  inkluderDoede: flag,
  opplysningsgrunnlag: z.enum(['gjeldende', 'historisk']).default('gjeldende'),
  maksTreff: z.coerce.number().int().min(1).max(MAX_MATCHES).optional(),
});

type Criteria = z.output<typeof criteriaSchema>;

/** The list search: the numbers of those who match. Protected people match like anyone else. */
export function search(register: Register, parameters: URLSearchParams): string[] {
  const criteria = readCriteria(parameters);
  const nameWords = (text: string): string[] => {
    const words = register.quirks.hyphenSplitsWords ? wordsOf(text) : text.toUpperCase().split(/\s+/);
    return criteria.soekFonetisk ? words.map(sound) : words;
  };
  const wanted = criteria.navn === undefined ? [] : nameWords(criteria.navn);
  const hasName = (name: Entry): boolean => {
    const words = nameWords(fullName(name));
    return wanted.every((word) => words.includes(word));
  };

  const numbers: string[] = [];
  for (const person of candidates(register, criteria)) {
    if (!matchesFacts(person, criteria) || !matchesPlace(person, criteria)) continue;
    if (criteria.navn !== undefined && !searchable(person, 'navn', criteria).some(hasName)) continue;
    numbers.push(...numbersOf(person).slice(0, 1));
    if (numbers.length === criteria.maksTreff) break;
    if (numbers.length > MAX_MATCHES) throw new Refusal(400, 'Too many matches. Narrow the search.');
  }
  return numbers;
}

function readCriteria(parameters: URLSearchParams): Criteria {
  const { data, error } = criteriaSchema.safeParse(Object.fromEntries(parameters));
  if (error) {
    const causes = error.issues.map(({ path, message }) => [...path, message].join(': '));
    throw new Refusal(400, `Invalid search. ${causes.join('; ')}`);
  }
  if (!(data.navn ?? data.foedselsdato ?? data.adressenavn ?? data.postnummer)) {
    throw new Refusal(400, 'A search needs navn, foedselsdato, adressenavn or postnummer.');
  }
  return data;
}

function candidates({ population }: Register, criteria: Criteria): Iterable<PersonDocument> {
  if (criteria.foedselsdato) return population.bornOn(criteria.foedselsdato.replace(/(....)(..)/, '$1-$2-'));
  const holders = wordsOf(criteria.navn ?? '').map((word) => {
    if (!criteria.soekFonetisk) return population.withNameWord(word);
    const wanted = sound(word);
    return population.withNameWordThat((each) => sound(each) === wanted);
  });
  return inAll(holders, population);
}

function searchable(person: PersonDocument, field: ListField, criteria: Criteria): Entry[] {
  const entries = entriesOf(person, field);
  return criteria.opplysningsgrunnlag === 'historisk' ? entries : entries.filter(isCurrent);
}

function matchesFacts(person: PersonDocument, criteria: Criteria): boolean {
  const { foedselsdato, foedselsaarFraOgMed: from, foedselsaarTilOgMed: to, kjoenn } = criteria;
  const birth = entriesOf(person, 'foedsel').find(isCurrent);
  const date = textAt(birth, 'foedselsdato');
  const year = Number(textAt(birth, 'foedselsaar') ?? date?.slice(0, 4));
  return (
    (!foedselsdato || date?.replaceAll('-', '') === foedselsdato) &&
    (!from || year >= Number(from)) &&
    (!to || year <= Number(to)) &&
    (!kjoenn || entriesOf(person, 'kjoenn').find(isCurrent)?.kjoenn === kjoenn) &&
    (criteria.inkluderDoede || !isDead(person))
  );
}

function matchesPlace(person: PersonDocument, criteria: Criteria): boolean {
  const { adressenavn, husnummer, postnummer, kommunenummer, fylkesnummer } = criteria;
  if (!(adressenavn ?? husnummer ?? postnummer ?? kommunenummer ?? fylkesnummer)) return true;
  const stays = criteria.inkluderOppholdsadresse ? searchable(person, 'oppholdsadresse', criteria) : [];

  return [...searchable(person, 'bostedsadresse', criteria), ...stays].some((address) => {
    const place = address.vegadresse ?? address.matrikkeladresse;
    const municipality =
      textAt(place, 'kommunenummer') ??
      textAt(place, 'matrikkelnummer', 'kommunenummer') ??
      textAt(address, 'ukjentBosted', 'bostedskommune');
    const house = textAt(place, 'adressenummer', 'husnummer') ?? '';
    const houseWithLetter = house + (textAt(place, 'adressenummer', 'husbokstav') ?? '').toUpperCase();
    return (
      (!adressenavn || textAt(place, 'adressenavn')?.toUpperCase().startsWith(adressenavn.toUpperCase())) &&
      (!husnummer || [house, houseWithLetter].includes(husnummer.toUpperCase())) &&
      (!postnummer || dig(place, 'poststed', 'postnummer') === postnummer) &&
      (!kommunenummer || municipality === kommunenummer) &&
      (!fylkesnummer || municipality?.startsWith(fylkesnummer))
    );
  });
}

/** The register does not publish its phonetic rules. These join the commonest spellings and no more. */
const SOUND_RULES: [RegExp, string][] = [
  [/AA/g, 'Å'],
  [/CH|CK|C|Q/g, 'K'],
  [/PH/g, 'F'],
  [/TH|DT/g, 'T'],
  [/W/g, 'V'],
  [/Z/g, 'S'],
  [/X/g, 'KS'],
  [/(.)\1+/g, '$1'],
];

function sound(word: string): string {
  return SOUND_RULES.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), word);
}
