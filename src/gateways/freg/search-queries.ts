import { ALL_DAYS } from '../../platform/day-range.js';
import { LIMITS } from '../../platform/limits.js';
import type { NameCriterion, RegisterCriteria } from '../../person/query.js';
import { registerText, spellingsOfAll, spellingsOfAny } from '../spellings.js';

/** With the bulk look-up that follows, a search by birth date makes at most eight calls. */
const MOST_QUESTIONS = 7;
/** Without a full birth date every word must be spelt right at once, which takes more guesses. */
const MOST_WITHOUT_DATE = 23;

export const SEARCH_LIMITS =
  'Folkeregisteret finds whole words only. With a full birth date one whole word of the name is enough; ' +
  'otherwise every word must be whole. It is asked with the likeliest spellings, and can miss an unusual one or ' +
  'half of a hyphenated name, so type accents where you know them. Without a full birth date, a search by place misses shared residences.';

interface NameParameters {
  readonly navn: string;
  readonly soekFonetisk: boolean;
}

/**
 * For a search by birth date: asks for each word of the name alone, and leaves the other words to be matched
 * as prefixes afterwards. That is affordable because few people born on one day share a word.
 */
function anyWord(names: readonly NameCriterion[]): NameParameters[] {
  const words = names.flatMap(({ text, phonetic }) => {
    const whole = registerText(text);
    const forms = new Set([...whole.split(/[ -]/), ...whole.split(' '), whole.replaceAll(' ', '-')]);
    return [...forms].map((form) => ({ text: form, phonetic }));
  });
  const soekFonetisk = names.some((name) => name.phonetic);
  const questions = spellingsOfAny(words, MOST_QUESTIONS).map((navn) => ({ navn, soekFonetisk }));
  if (soekFonetisk) return questions;
  // The register's phonetic search may know a spelling that we do not. Its rules are not published, so it
  // gets a question of its own, with the longest word, and the other questions do not rely on it.
  const [longest = ''] = names
    .flatMap(({ text }) => registerText(text).split(/[ -]/))
    .sort((a, b) => b.length - a.length);
  return [...questions.slice(0, MOST_QUESTIONS - 1), { navn: longest, soekFonetisk: true }];
}

/** Over a year or a place, names that only sound alike could make too many candidates, so they must be asked for. */
function allWords(names: readonly NameCriterion[]): NameParameters[] {
  const soekFonetisk = names.some((name) => name.phonetic);
  return spellingsOfAll(names, MOST_WITHOUT_DATE).map(({ text }) => ({ navn: text, soekFonetisk }));
}

/**
 * The query strings for FREG's list search. They depend on the criteria alone and never on earlier hits,
 * which could be people whom the caller must not learn of.
 */
export function searchQueries({
  names,
  born = ALL_DAYS,
  postalCode,
  municipality,
  sex,
}: RegisterCriteria): string[] {
  const oneDay = born.from === born.to;
  const fixed = {
    foedselsdato: oneDay && born.from.replaceAll('-', ''),
    foedselsaarFraOgMed: !oneDay && born.from !== ALL_DAYS.from && born.from.slice(0, 4),
    foedselsaarTilOgMed: !oneDay && born.to !== ALL_DAYS.to && born.to.slice(0, 4),
    postnummer: postalCode,
    kommunenummer: municipality,
    kjoenn: sex,
    inkluderOppholdsadresse: (postalCode ?? municipality) !== undefined,
    inkluderDoede: true,
    // We ask for one more than we accept, to tell a complete result from one that was cut off.
    maksTreff: LIMITS.candidates + 1,
  };
  return (oneDay ? anyWord(names) : allWords(names)).map((question) => queryOf({ ...question, ...fixed }));
}

/** Leaves out what is false or absent. An empty name is kept, or the search would be for everyone. */
export function queryOf(parameters: Record<string, string | number | boolean | undefined>): string {
  return Object.entries(parameters)
    .flatMap(([name, value]) =>
      value || name === 'navn' ? `${name}=${encodeURIComponent(value ?? '')}` : [],
    )
    .join('&');
}
