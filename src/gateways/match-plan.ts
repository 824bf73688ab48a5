/**
 * Which questions to put to a register for a `$match`. No register forgives a mistake, so each question trusts a
 * different part of the clues. The plan depends on the clues alone.
 */
import { DateTime } from 'luxon';
import type { Clues } from '../person/match/clues.js';
import { isFullDate, withDayAndMonthSwapped } from '../person/match/digits.js';
import { namesBehind } from '../person/match/nicknames.js';
import type { Question } from '../person/match/question.js';
import type { MatchSearch } from './match-search.js';
import { registerText, spellingsOfAll, spellingsOfAny } from './spellings.js';

export interface Round {
  readonly questions: readonly Question[];
  readonly calls: number;
  /** With this round, those within this many mistakes have been asked for. Finding one ends the search. */
  readonly covers: number;
}

type Scope = Omit<Question, 'name'>;
type Finds = MatchSearch['finds'];

/** A register that finds the starts of words needs this many letters. */
const START_LENGTH = 3;
const START = new RegExp(`^(?:'?\\p{L}){${START_LENGTH}}`, 'u');
const OTHER_SPELLINGS = 3;
const EARLIEST_YEAR = 1850;

/** The forms of the name to ask with. Only the first and last word are trusted, since middle names come and go. */
class Forms {
  /** The last word first, since a family name is shared by fewer people. */
  readonly outer: readonly string[];
  readonly inner: readonly string[];
  readonly whole: string;
  /** Also true when the two are the same word, as in Ahmed Ahmed. */
  readonly hasBothNames: boolean;
  /** Other spellings of single words, and of the whole name. */
  readonly respelt: readonly string[];
  readonly wholeRespelt: readonly string[];
  /** What the first word may be a nickname for. */
  readonly formal: readonly string[];

  constructor({ name }: Clues) {
    const typed = name.filter(({ text }) => text.length > 1);
    const words = typed.map(({ asTyped }) => registerText(asTyped));
    const outer = [...new Set([...words.slice(0, 1), ...words.slice(-1)])];
    const names = outer.map((text) => ({ text, phonetic: false }));
    this.outer = outer.toReversed();
    this.inner = words.slice(1, -1);
    this.whole = outer.join(' ');
    this.hasBothNames = words.length > 1;
    this.respelt = spellingsOfAny(names, outer.length + OTHER_SPELLINGS).slice(outer.length);
    this.wholeRespelt = spellingsOfAll(names, 1 + OTHER_SPELLINGS)
      .slice(1)
      .map(({ text }) => text);
    this.formal = namesBehind(typed[0]?.text ?? '').map(registerText);
  }
}

/** The start of each word, which finds the name whatever is wrong with the rest. */
function starts(name: string): string {
  return name.replace(/\S+/g, (word) => START.exec(word)?.[0] ?? word);
}

function hasLettersEnough(name: string): boolean {
  return [...name.replace(/\P{L}/gu, '')].length >= START_LENGTH;
}

function ask(names: readonly string[], scope: Scope): Question[] {
  return names.map((name) => ({ name, ...scope }));
}

function longShots(questions: readonly Question[]): Question[] {
  return questions.map((question) => ({ ...question, isLongShot: true }));
}

function isPossibleBirth(date: string): boolean {
  const { isValid, year } = DateTime.fromISO(date, { zone: 'utc' });
  return isValid && year >= EARLIEST_YEAR && year <= DateTime.utc().year + 1;
}

/** With a full date no place is sent, so that the register cannot match a withheld address. */
function withFullDate(forms: Forms, date: string, finds: Finds): Question[][] {
  const { outer, inner, whole, respelt, wholeRespelt, formal } = forms;
  const [day, otherDay] = [...new Set([date, withDayAndMonthSwapped(date)])].filter(isPossibleBirth);
  const at = (born: string | undefined, names: readonly string[], more: Scope = {}): Question[] =>
    born !== undefined && isPossibleBirth(born) ? ask(names, { born, ...more }) : [];
  const year = date.slice(0, 4);
  const near = { bornNear: date };
  // Both names are asked for at once, since a namesake born on a date like this one rules out a certain match.
  const bothNames = forms.hasBothNames ? ask([whole], near) : [];
  const onlyName = forms.hasBothNames ? [] : longShots(ask([whole], near));

  if (finds === 'words') {
    return [
      [...at(day, outer), ...bothNames],
      [...onlyName, ...at(day, respelt)],
      longShots([
        ...at(year, outer, near),
        ...ask(outer, near),
        ...at(day, [...formal.slice(0, 1), ...inner]),
        ...at(day, outer, { phonetic: true }),
        ...ask(wholeRespelt, near),
      ]),
    ];
  }
  const each = outer.map(starts);
  // A word of two letters can be asked for only together with another.
  const short = each.every(hasLettersEnough) ? [] : [starts(whole)];
  return [
    [...at(day, [...each, ...short]), ...bothNames],
    [...longShots(at(year, [starts(whole)])), ...onlyName, ...at(day, respelt.map(starts))],
    longShots([
      ...at(otherDay, each),
      ...at(day, [...formal.slice(0, 1), ...inner].map(starts)),
      ...at(year, outer),
      ...at(date.slice(0, 7), each),
      ...ask(wholeRespelt, near),
    ]),
  ];
}

/** A town is never sent, since Folkeregisteret cannot search by one. It is compared afterwards. */
function withoutFullDate(forms: Forms, { born, postalCode }: Clues, finds: Finds): Question[][] {
  const { outer, whole, wholeRespelt, formal } = forms;
  const year = born === undefined ? {} : { born: born.slice(0, 4) };
  const scope = postalCode === undefined ? year : { postalCode };
  const loosely = finds === 'words' ? { name: whole, phonetic: true } : { name: starts(whole) };
  const formalWhole = formal.slice(0, 1).map((name) => [name, ...outer.slice(0, -1)].join(' '));
  return [
    // A year finds those who have moved or whose address is withheld, which a postcode does not.
    ask([whole], born === undefined ? scope : year),
    [
      ...ask([whole], scope),
      ...longShots([
        { ...loosely, ...scope },
        ...ask([...formalWhole, ...wholeRespelt.slice(0, 1), ...outer, ...wholeRespelt.slice(1)], scope),
      ]),
    ],
  ];
}

/** The rounds to ask in turn. The last questions of a round are left out if `calls` is too few for all. */
export function planRounds(clues: Clues, search: MatchSearch, calls: number): Round[] {
  const { born, postalCode, town, name } = clues;
  if (name.length === 0 || (born ?? postalCode ?? town) === undefined) return [];
  const forms = new Forms(clues);
  // Other spellings of a name that is too short would find nobody, which would pass for an answer.
  if (search.finds === 'starts' && !hasLettersEnough(forms.whole)) return [];
  const wishes = isFullDate(born)
    ? withFullDate(forms, born, search.finds)
    : withoutFullDate(forms, clues, search.finds);

  const asked = new Set<string>();
  let left = calls;
  return wishes.flatMap((wished, covers) => {
    const questions: Question[] = [];
    for (const question of wished) {
      const key = [question.name, question.phonetic, question.born, question.postalCode].join();
      const isAskable =
        (search.takesNameAlone || (question.born ?? question.postalCode) !== undefined) &&
        (search.finds === 'words' || hasLettersEnough(question.name));
      if (asked.has(key) || !isAskable || search.callsFor([...questions, question]) > left) continue;
      asked.add(key);
      questions.push(question);
    }
    if (questions.length === 0) return [];
    const planned = search.callsFor(questions);
    left -= planned;
    // Only one question gets what is left, so that the round as a whole cannot go over.
    const long = questions.find(({ born, postalCode, isLongShot }) => !born && !postalCode && !isLongShot);
    return {
      questions: questions.map((each) => (each === long ? { ...each, spareCalls: left } : each)),
      calls: planned,
      covers,
    };
  });
}
