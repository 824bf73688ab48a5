/** Finding people in the mock register itself, since the API rightly refuses a search by half a name. */
import type { CastName } from '../persons/cast.js';
import {
  ADDRESS_FIELDS,
  currentOf,
  entriesOf,
  isDead,
  numberOf,
  numbersOf,
  type PersonDocument,
} from '../persons/document.js';
import { kindOf } from '../persons/numbers.js';
import type { Register } from '../register/register.js';
import { castIn } from '../sandbox/cast-present.js';
import { withoutSeparators } from './forms.js';
import { levelOf, nameOf, statusOf } from './person-facts.js';

export interface Listed {
  person: PersonDocument;
  castName?: CastName;
}

type Test = (person: PersonDocument) => boolean;

export const FILTERS = new Map<string, { label: string; test: Test }>([
  ['fortrolig', { label: 'Fortrolig', test: (person) => levelOf(person) === 'fortrolig' }],
  [
    'strengt-fortrolig',
    { label: 'Strengt fortrolig', test: (person) => levelOf(person) === 'strengtFortrolig' },
  ],
  [
    'client-address',
    {
      label: 'At a client address',
      test: (person) =>
        ADDRESS_FIELDS.some((field) => currentOf(person, field)?.adressegradering === 'klientadresse'),
    },
  ],
  ['d-number', { label: 'With a D-nummer', test: (person) => kindOf(numberOf(person)) === 'dNummer' }],
  [
    'relatives',
    { label: 'With relatives', test: (person) => entriesOf(person, 'familierelasjon').length > 0 },
  ],
  ['emigrated', { label: 'Emigrated', test: (person) => statusOf(person) === 'utflyttet' }],
  ['dead', { label: 'Dead', test: isDead }],
]);

/** Letters that have no accent to take off, as they are typed on a keyboard without them. */
const PLAIN: Record<string, string> = {
  æ: 'a',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ŋ: 'n',
  ŧ: 't',
  ł: 'l',
  ı: 'i',
  ß: 'ss',
};
const SPELT_OUT: Record<string, string> = { æ: 'ae', ø: 'oe', å: 'aa', ä: 'ae', ö: 'oe', ü: 'ue' };

function wordsOf(text: string, letters = PLAIN): string[] {
  return text
    .normalize('NFC')
    .toLowerCase()
    .replace(/\P{ASCII}/gu, (letter) => letters[letter] ?? PLAIN[letter] ?? letter)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

/** Documents are replaced and never changed, so their words can be kept. */
const knownWords = new WeakMap<PersonDocument, string>();

/** Each word that finds the person, with a space before it. */
function personWords(person: PersonDocument): string {
  let words = knownWords.get(person);
  if (words === undefined) {
    const name = nameOf(person);
    words = ['', ...wordsOf(name), ...wordsOf(name, SPELT_OUT), ...numbersOf(person)].join(' ');
    knownWords.set(person, words);
  }
  return words;
}

/** `strengtFortrolig` is found by that, and by its words. */
const castWords = (name = ''): string => ` ${name} ${name.replace(/[A-Z]/g, ' $&')}`.toLowerCase();

/** Those of the cast first, in its order, and then everyone else by name. */
export function everyone(register: Register, test: Test = () => true, query = ''): Listed[] {
  const digits = withoutSeparators(query);
  const wanted = (/^\d+$/.test(digits) ? [digits] : wordsOf(query)).map((word) => ` ${word}`);
  if (query !== '' && wanted.length === 0) return [];
  const fits = ({ person, castName }: Listed): boolean =>
    test(person) &&
    wanted.every((start) => personWords(person).includes(start) || castWords(castName).includes(start));

  const members = castIn(register);
  const inCast = new Set(members.map(({ person }) => person));
  const { compare } = new Intl.Collator('nb');
  const others = [...register.population.all()]
    .filter((person) => !inCast.has(person) && fits({ person }))
    .map((person) => ({ person, name: nameOf(person) }))
    .sort((a, b) => compare(a.name, b.name));
  return [...members.filter(fits), ...others];
}
