/** Serves `$match` from a gateway that has only the ordinary search. */
import type { Sealed } from '../disclosure/seal.js';
import type { Question } from '../person/match/question.js';
import type { RegisterCriteria } from '../person/query.js';
import { mapConcurrently } from '../platform/concurrency.js';
import { daysOf } from '../platform/day-range.js';
import { Problem } from '../platform/problem.js';
import type { Gateway } from './gateway.js';
import type { MatchSearch } from './match-search.js';

const CALLS_AT_ONCE = 4;

function criteriaOf({ name, phonetic = false, born, postalCode }: Question): RegisterCriteria {
  const names = [{ part: 'any', text: name, phonetic } as const];
  return { names, born: born === undefined ? undefined : daysOf(born), postalCode };
}

export function matchBySearch(gateway: Gateway<Sealed>): MatchSearch {
  const { mostHitsByPlace = Infinity } = gateway;
  return {
    finds: 'words',
    takesNameAlone: false,
    mostHitsByPlace,
    callsFor: (questions) =>
      questions.reduce((sum, question) => sum + (gateway.callsToSearch?.(criteriaOf(question)) ?? 1), 0),
    ask: (questions, parts) =>
      mapConcurrently(questions, CALLS_AT_ONCE, async (question) => {
        try {
          const persons = await gateway.search(criteriaOf(question), parts);
          return {
            persons,
            isCutShort: question.postalCode !== undefined && persons.length >= mostHitsByPlace,
          };
        } catch (error) {
          const isTooMany = error instanceof Problem && error.reason === 'too-many-matches';
          if (isTooMany) return { persons: [], isCutShort: true };
          throw error;
        }
      }),
  };
}
