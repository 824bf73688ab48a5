/** Scores and grades disclosed persons. Nothing withheld is in reach here, so it cannot affect a score. */
import { addressText } from '../address-text.js';
import { birthDateOf, falseIdentityOf, type DisclosedPerson } from '../disclosed-person.js';
import { currentEntry } from '../entries.js';
import { textMatcher } from '../name-matching.js';
import { currentDwellings, norwegianPostalCode } from '../place.js';
import { likeness, together, type Clues, type Likeness } from './clues.js';
import { compareDates, isFullDate } from './digits.js';
import { compareNames } from './names.js';

type MatchGrade = 'certain' | 'probable' | 'possible';

export interface Resemblance extends Omit<Likeness, 'cost'> {
  readonly person: DisclosedPerson;
  /** From 0 to 1. */
  readonly score: number;
  /** The number or a repair of it is theirs, and no other clue speaks against them. */
  readonly isByNumber: boolean;
  /** What would make the match certain, if the other candidates allow it. */
  readonly proof?: 'number' | 'name-and-date';
  /** Set if one slip could have turned their name and date into the clues. It says why nobody else is then certain. */
  readonly asRival?: string;
}

export interface Verdict {
  readonly grade: MatchGrade;
  readonly score: number;
  readonly reasons: readonly string[];
}

const MOST_MISTAKES = 2;
/** Each point of cost leaves this share of the score. */
const KEPT_PER_COST = 0.85;
const PROBABLE_FROM = 0.7;
/** The highest score that each kind of evidence can give. Only a certain match has 1. */
const CEILINGS = { number: 0.99, nameAndDate: 0.95, yearAndPlace: 0.8, less: 0.65 };

const SAME_NUMBER = likeness(0, 0, 'the number agrees');
const REPAIRED_NUMBER = likeness(0.2, 1, 'the number has a typing error');
const OTHER_NUMBER = likeness(1.5, 0, 'the number differs');
const OTHER_NAME = likeness(5, MOST_MISTAKES + 1, 'the name differs');
const OTHER_DATE = likeness(3, MOST_MISTAKES, 'the birth date differs');
const OTHER_SEX = likeness(1.5, 1, 'the sex differs');
const SAME_PLACE = likeness(0, 0, 'the place agrees');
// People move, so another place is no mistake.
const OTHER_PLACE = likeness(0.6, 0, 'the place differs');
// This reads and counts the same whether the address is withheld or absent.
const NO_PLACE = likeness(0.3, 0, 'there is no address to compare with');

function comparePlace({ postalCode, town }: Clues, person: DisclosedPerson): Likeness | undefined {
  if (postalCode === undefined && town === undefined) return undefined;
  const places = currentDwellings(person).flatMap(({ kind, entry }) => {
    const { city, postalCode: foreignCode } = addressText(kind, entry) ?? {};
    return (postalCode === undefined ? city : (norwegianPostalCode(entry) ?? foreignCode)) ?? [];
  });
  if (places.length === 0) return NO_PLACE;
  const isThere =
    town === undefined || postalCode ? (code: string) => code === postalCode : textMatcher(town);
  return places.some((place) => isThere(place)) ? SAME_PLACE : OTHER_PLACE;
}

function compareNumber(
  { number }: Clues,
  repairs: readonly string[],
  own: readonly string[],
): Likeness | undefined {
  if (number === undefined) return undefined;
  if (own.includes(number.digits)) return SAME_NUMBER;
  return repairs.some((repair) => own.includes(repair)) ? REPAIRED_NUMBER : OTHER_NUMBER;
}

/**
 * A record can have a twin's or a parent's number. Then a given name or the date is what differs, perhaps by no more
 * than an accent. So only a word that was sent as the family name, beside another name, may have a mistake.
 */
function couldBeKin({ name }: Clues, { parts }: DisclosedPerson, date: Likeness | undefined): boolean {
  const own = name.filter(({ part }, index) => part !== 'family' || index === 0);
  const isOtherName = own.length > 0 && compareNames(own, parts.navn ?? [])?.mistakes !== 0;
  return isOtherName || (date?.mistakes ?? 0) > 0;
}

function asRival(name: Likeness, date: Likeness, place: Likeness | undefined): string | undefined {
  if (date.mistakes === 0) return 'someone else born that day has a name like it';
  // Namesakes of other days are many, so the caller can rule one out by sending the place.
  const isNamesake = name.mistakes === 0 && date.mistakes === 1 && place !== OTHER_PLACE;
  return isNamesake ? 'someone else of that name was born on a date like it' : undefined;
}

/**
 * `undefined` for someone who does not resemble the clues. That takes the number, or else a name that is like
 * theirs and one more fact. `repairs` are the numbers that a mistyped one may stand for.
 */
export function resemblance(
  clues: Clues,
  repairs: readonly string[],
  person: DisclosedPerson,
): Resemblance | undefined {
  const born = birthDateOf(person);
  const sex = currentEntry(person.parts.kjoenn)?.kjoenn;
  const number = compareNumber(clues, repairs, person.numbers);
  const likeDate = clues.born && born ? compareDates(clues.born, born) : undefined;
  const place = comparePlace(clues, person);
  const hasNumber = number === SAME_NUMBER || number === REPAIRED_NUMBER;
  if (!hasNumber && !likeDate && place !== SAME_PLACE) return undefined;

  const likeName = compareNames(clues.name, person.parts.navn ?? []);
  const name = likeName ?? (clues.name.length > 0 ? OTHER_NAME : undefined);
  const date = likeDate ?? (clues.born === undefined ? undefined : OTHER_DATE);
  const otherSex = clues.sex && sex && clues.sex !== sex ? OTHER_SEX : undefined;
  const all = together([number, name, date, place, otherSex].filter((each) => each !== undefined));
  // One word says little, so it may have fewer mistakes beside it.
  const allowed = clues.name.length > 1 ? MOST_MISTAKES : MOST_MISTAKES - 1;
  if (number !== SAME_NUMBER && all.mistakes > allowed + Number(hasNumber)) return undefined;

  const hasDate = isFullDate(clues.born) && clues.born === born;
  const isByNumber = hasNumber && name !== OTHER_NAME && date !== OTHER_DATE;
  const hasBothNames = likeName !== undefined && clues.name.length > 1;
  const ceiling = hasNumber
    ? CEILINGS.number
    : hasBothNames && likeDate && isFullDate(clues.born)
      ? CEILINGS.nameAndDate
      : hasBothNames && likeDate && place === SAME_PLACE
        ? CEILINGS.yearAndPlace
        : CEILINGS.less;

  const isDoubted = otherSex !== undefined || falseIdentityOf(person) !== undefined;
  const isProvedByNumber =
    number === SAME_NUMBER &&
    isByNumber &&
    (hasDate || likeName?.mistakes === 0 || place === SAME_PLACE) &&
    !couldBeKin(clues, person, date);
  const isProvedByName = likeName?.isWhole && hasDate && number === undefined && place !== OTHER_PLACE;
  return {
    person,
    score: ceiling * KEPT_PER_COST ** all.cost,
    mistakes: all.mistakes,
    reasons: all.reasons,
    isByNumber,
    proof: isDoubted ? undefined : isProvedByNumber ? 'number' : isProvedByName ? 'name-and-date' : undefined,
    asRival: likeName && likeDate && asRival(likeName, likeDate, place),
  };
}

/** Ties go by number, since the register's own order could depend on what is withheld. */
export function bestFirst(a: Resemblance, b: Resemblance): number {
  return b.score - a.score || (a.person.number < b.person.number ? -1 : 1);
}

/** `all` is everyone who resembles the clues, and `isComplete` says that no list of candidates was cut short. */
export function verdictOn(one: Resemblance, all: readonly Resemblance[], isComplete: boolean): Verdict {
  const { proof, reasons } = one;
  const rival = proof === 'name-and-date' ? all.find((other) => other !== one && other.asRival) : undefined;
  if (proof === 'number' || (proof && isComplete && !rival)) return { grade: 'certain', score: 1, reasons };
  const score = Math.round(one.score * 100) / 100;
  return {
    grade: score >= PROBABLE_FROM ? 'probable' : 'possible',
    score,
    reasons: rival?.asRival ? [...reasons, rival.asRival] : reasons,
  };
}
