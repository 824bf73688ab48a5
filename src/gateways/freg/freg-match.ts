/** Candidates for `$match` from FREG. Its search gives only numbers, so the questions of a round share one bulk call. */
import type { SealedPerson } from '../../disclosure/seal.js';
import { isFullDate, startsLikeDate } from '../../person/match/digits.js';
import type { Question } from '../../person/match/question.js';
import type { Part } from '../../person/person-record.js';
import { mapConcurrently } from '../../platform/concurrency.js';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import { MOST_HITS_AT_PLACE, type MatchSearch } from '../match-search.js';
import { queryOf } from './search-queries.js';

interface Calls {
  readonly findNumbers: (query: string) => Promise<string[]>;
  /** Makes one bulk call, also for no numbers. */
  readonly fetch: (numbers: readonly string[], parts: readonly Part[]) => Promise<Map<string, SealedPerson>>;
}

interface Hits {
  readonly numbers: readonly string[];
  readonly isCutShort: boolean;
}

const CALLS_AT_ONCE = 8;
/** FREG lists no more than this. */
const MOST_LISTED = 10_000;
const MOST_FETCHED = 300;
/** A list this short is fetched whole, so that it also finds those whose number does not start with their birth date. */
const FEW = 20;
const TOO_MANY: Hits = { numbers: [], isCutShort: true };

function mostListed({ postalCode, bornNear }: Question): number {
  if (postalCode !== undefined) return MOST_HITS_AT_PLACE;
  return bornNear === undefined ? MOST_FETCHED + 1 : MOST_LISTED;
}

function matchQuery(question: Question): string {
  const { name, phonetic, born, postalCode } = question;
  const year = born?.slice(0, 4);
  return queryOf({
    navn: name,
    soekFonetisk: phonetic,
    ...(isFullDate(born)
      ? { foedselsdato: born.replaceAll('-', '') }
      : { foedselsaarFraOgMed: year, foedselsaarTilOgMed: year }),
    postnummer: postalCode,
    inkluderOppholdsadresse: postalCode !== undefined,
    inkluderDoede: true,
    maksTreff: mostListed(question),
  });
}

export function fregMatch({ findNumbers, fetch }: Calls): MatchSearch<SealedPerson> {
  async function hitsOf(question: Question): Promise<Hits> {
    const { born, bornNear, postalCode } = question;
    const listed = await findNumbers(matchQuery(question)).catch((error: unknown) => {
      // FREG answers 400 both to too many hits and to a search that it dislikes. One day never has too many.
      if (error instanceof Problem && error.reason === 'too-many-matches' && !isFullDate(born))
        return undefined;
      throw error;
    });
    if (listed === undefined) return TOO_MANY;
    const most = mostListed(question);
    if (postalCode !== undefined)
      return { numbers: listed.slice(0, most), isCutShort: listed.length >= most };
    if (listed.length >= most) return TOO_MANY;
    const numbers =
      bornNear === undefined || listed.length <= FEW
        ? listed
        : listed.filter((number) => startsLikeDate(number, bornNear));
    return numbers.length > MOST_FETCHED ? TOO_MANY : { numbers, isCutShort: false };
  }

  return {
    finds: 'words',
    takesNameAlone: true,
    callsFor: (questions) => questions.length + 1,
    async ask(questions, parts) {
      const wanted = new Set<string>();
      const lists = (await mapConcurrently(questions, CALLS_AT_ONCE, hitsOf)).map((hits) => {
        if (wanted.size + hits.numbers.length > LIMITS.numbersPerSearch) return TOO_MANY;
        for (const number of hits.numbers) wanted.add(number);
        return hits;
      });
      const found = await fetch([...wanted], parts);
      return lists.map(({ numbers, isCutShort }) => ({
        persons: numbers.flatMap((number) => found.get(number) ?? []),
        isCutShort,
      }));
    },
  };
}
