/** How like a registered name a typed one is. */
import damerauLevenshtein from 'damerau-levenshtein';
import { isCurrent } from '../entries.js';
import { plainSpelling, soundOf, wordMatches, wordsOf } from '../name-matching.js';
import type { Entry, Name } from '../person-record.js';
import { likeness, together, type Likeness, type TypedWord } from './clues.js';
import { namesBehind } from './nicknames.js';

type Field = 'fornavn' | 'mellomnavn' | 'etternavn';
type Part = TypedWord['part'];

interface RegisteredWord {
  readonly text: string;
  readonly field: Field;
}

export interface NameLikeness extends Likeness {
  /**
   * The typed words are those of the name in use, letter for letter and in the same order. Two of them are longer than
   * an initial, since the register is not asked for the namesakes of less.
   */
  readonly isWhole: boolean;
}

/** The cost of finding a typed word in each field. Record systems put a middle name with either of the others. */
const PLACINGS: Record<Part, Partial<Record<Field, number>>> = {
  given: { fornavn: 0, mellomnavn: 0.1 },
  family: { etternavn: 0, mellomnavn: 0.3 },
  any: { fornavn: 0, mellomnavn: 0, etternavn: 0 },
};
const OTHER_PART: Record<Part, Part> = { given: 'family', family: 'given', any: 'any' };
const LABELS: Record<Field, string> = {
  fornavn: 'the given name',
  mellomnavn: 'the middle name',
  etternavn: 'the family name',
};

const SWAPPED = likeness(0.7, 1, 'given and family name are swapped');
const FORMER = likeness(0.7, 1, 'the name is a former one');
const JOINED = likeness(0.4, 1, 'a double name is written as one word');
const EXTRA_WORD = likeness(1.3, 1, 'a word of the name is not registered');
const LEFT_OUT = likeness(0.15, 0, 'the registered name has more words');
const FEWEST_FOR_START = 3;
const FEWEST_FOR_TWO_ERRORS = 6;

function typingErrors(typed: string, registered: string): number {
  if (Math.abs(typed.length - registered.length) > 2) return Infinity;
  return damerauLevenshtein(typed, registered).steps;
}

function compareWords(typed: string, { text, field }: RegisteredWord): Likeness | undefined {
  if (typed === text) return likeness(0, 0);
  const mistake = (cost: number, what: string, count = 1): Likeness =>
    likeness(cost, count, `${LABELS[field]} ${what}`);
  const plainTyped = plainSpelling(typed);
  const plain = plainSpelling(text);
  // Half a mistake, since a keyboard that lacks one letter lacks it in every word.
  if (plainTyped === plain) return mistake(0.3, 'differs in accents or in æ, ø or å', 0.5);
  if (typed.length === 1) return wordMatches(text, typed) ? mistake(1.2, 'has this initial') : undefined;
  if (soundOf(typed) === soundOf(text)) return mistake(0.7, 'sounds alike');
  if (field === 'fornavn' && (namesBehind(typed).includes(text) || namesBehind(text).includes(typed)))
    return mistake(0.9, 'is known by this nickname');
  if (typed.length >= FEWEST_FOR_START && wordMatches(text, typed)) return mistake(1, 'starts like this');
  const errors = Math.min(typingErrors(typed, text), typingErrors(plainTyped, plain));
  if (errors === 1) return mistake(1.1, 'has a typing error');
  return errors === 2 && Math.max(typed.length, text.length) >= FEWEST_FOR_TWO_ERRORS
    ? mistake(2.4, 'has two typing errors', 2)
    : undefined;
}

function registeredWords(name: Name): RegisteredWord[] {
  return (Object.keys(LABELS) as Field[]).flatMap((field) =>
    wordsOf(name[field] ?? '').map((text) => ({ text, field })),
  );
}

/** Pairs each typed word with a registered word of its own, the closest pairs first. */
function compareInOrder(
  typed: readonly TypedWord[],
  registered: readonly RegisteredWord[],
): Likeness | undefined {
  const pairs = typed.flatMap((word) =>
    registered.flatMap((other) => {
      const placing = PLACINGS[word.part][other.field];
      const like = placing === undefined ? undefined : compareWords(word.text, other);
      return like ? { word, other, ...like, cost: like.cost + (placing ?? 0) } : [];
    }),
  );
  const chosen: typeof pairs = [];
  for (const pair of pairs.sort((a, b) => a.cost - b.cost)) {
    if (!chosen.some(({ word, other }) => word === pair.word || other === pair.other)) chosen.push(pair);
  }

  // A name with another given or family name is someone else's, such as a twin's.
  const isAnswered = (part: Part): boolean =>
    !typed.some((word) => word.part === part) || chosen.some(({ word }) => word.part === part);
  const isNamed = chosen.some(({ word }) => word.text.length > 1);
  if (!isNamed || chosen.length < Math.min(typed.length, 2)) return undefined;
  if (!isAnswered('given') || !isAnswered('family')) return undefined;
  return together([
    ...chosen,
    ...Array<Likeness>(typed.length - chosen.length).fill(EXTRA_WORD),
    ...Array<Likeness>(registered.length - chosen.length).fill(LEFT_OUT),
  ]);
}

/** The name as it reads when a double name in it is typed as one word, such as Annemarie for Anne Marie. */
function asJoined(typed: readonly TypedWord[], name: Name): Name | undefined {
  for (const field of Object.keys(LABELS) as Field[]) {
    const words = wordsOf(name[field] ?? '');
    const joined = words.join('');
    if (words.length > 1 && typed.some(({ text }) => text === joined)) return { ...name, [field]: joined };
  }
  return undefined;
}

function inOneText(words: readonly { readonly text: string }[]): string {
  return words.map(({ text }) => text).join(' ');
}

function compareWith(typed: readonly TypedWord[], name: Entry<'navn'>): NameLikeness[] {
  const joined = asJoined(typed, name);
  const registered = registeredWords(joined ?? name);
  const form = [...(isCurrent(name) ? [] : [FORMER]), ...(joined ? [JOINED] : [])];
  const straight = compareInOrder(typed, registered);
  const swapped = compareInOrder(
    typed.map((word) => ({ ...word, part: OTHER_PART[word.part] })),
    registered,
  );
  const isWhole =
    form.length === 0 &&
    straight?.mistakes === 0 &&
    typed.filter(({ text }) => text.length > 1).length > 1 &&
    inOneText(typed) === inOneText(registered);
  return [
    ...(straight ? [{ ...together([straight, ...form]), isWhole }] : []),
    ...(swapped ? [{ ...together([SWAPPED, swapped, ...form]), isWhole: false }] : []),
  ];
}

/** Compares with the closest of a person's names, and gives `undefined` if none is like it. */
export function compareNames(
  typed: readonly TypedWord[],
  names: readonly Entry<'navn'>[],
): NameLikeness | undefined {
  const [best] = names.flatMap((name) => compareWith(typed, name)).sort((a, b) => a.cost - b.cost);
  if (best === undefined || best.mistakes > 0) return best;
  return { ...best, reasons: [best.isWhole ? 'the whole name agrees' : 'the name agrees', ...best.reasons] };
}
