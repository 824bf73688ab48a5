/** Candidates for `$match` from Persontjenesten. */
import { z } from 'zod';
import type { SealedPerson } from '../../disclosure/seal.js';
import type { Question } from '../../person/match/question.js';
import type { Part } from '../../person/person-record.js';
import { chunks, mapConcurrently } from '../../platform/concurrency.js';
import { mapInTurns } from '../../platform/turns.js';
import type { Finding, MatchSearch } from '../match-search.js';
import type { HttpAnswer } from '../register-client.js';
import { partsQuery } from './parts.js';
import { bodyOf, PAGE_SIZE, personsOfBulk, resultsOfSearch, seal } from './person-answers.js';

type Post = (path: string, form: URLSearchParams) => Promise<HttpAnswer>;

const CALLS_AT_ONCE = 8;
/** The most bulk calls for those who share a name. Beside a full date, few of them will be given out. */
const MOST_PAGES = { besideFullDate: 10, otherwise: 3 };
/** The list of ids, and the first bulk call. */
const CALLS_FOR_LIST = 2;

const idsAnswer = z.object({ results: z.array(z.string()) });

function isNameAlone({ born, postalCode }: Question): boolean {
  return born === undefined && postalCode === undefined;
}

function pagesFor({ bornNear, spareCalls = 0 }: Question): number {
  return Math.min(1 + spareCalls, bornNear ? MOST_PAGES.besideFullDate : MOST_PAGES.otherwise);
}

export function persontjenestenMatch(post: Post): MatchSearch<SealedPerson> {
  async function search(question: Question, parts: readonly Part[]): Promise<Finding<SealedPerson>> {
    const form = new URLSearchParams({ FullName: question.name });
    if (question.born !== undefined) form.set('BirthDate', question.born);
    if (question.postalCode !== undefined) form.set('PostalCode', question.postalCode);
    const results = resultsOfSearch(await post(`/search/person?${partsQuery(parts)}`, form));
    return { persons: await mapInTurns(results, seal), isCutShort: results.length >= PAGE_SIZE };
  }

  /** Only the list search takes a name alone. It gives NHN's own ids, which are then fetched. */
  async function list(question: Question, parts: readonly Part[]): Promise<Finding<SealedPerson>> {
    const most = pagesFor(question) * PAGE_SIZE;
    const form = new URLSearchParams({ FullName: question.name, PageSize: String(most + 1) });
    const { results: ids } = bodyOf(await post('/search/paged-match-list', form), idsAnswer, 'a list search');
    if (ids.length > most) return { persons: [], isCutShort: true };
    const pages = await mapConcurrently(chunks(ids, PAGE_SIZE), CALLS_AT_ONCE, async (chunk) => {
      const personIds = new URLSearchParams(chunk.map((id): [string, string] => ['personIds', id]));
      return personsOfBulk(await post(`/person/bulk-by-id?${partsQuery(parts)}`, personIds));
    });
    const persons = pages.flat();
    return { persons, isCutShort: persons.length < ids.length, extraCalls: Math.max(0, pages.length - 1) };
  }

  return {
    finds: 'starts',
    takesNameAlone: true,
    callsFor: (questions) =>
      questions.reduce((sum, question) => sum + (isNameAlone(question) ? CALLS_FOR_LIST : 1), 0),
    ask: (questions, parts) =>
      mapConcurrently(questions, CALLS_AT_ONCE, (question) =>
        isNameAlone(question) ? list(question, parts) : search(question, parts),
      ),
  };
}
