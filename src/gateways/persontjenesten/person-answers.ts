/** Reads the persons out of Persontjenesten's answers. */
import { z } from 'zod';
import { SealedPerson } from '../../disclosure/seal.js';
import { mapInTurns } from '../../platform/turns.js';
import { bodyReader } from '../answers.js';
import type { HttpAnswer } from '../register-client.js';
import { toFregDocument } from './parts.js';

export const PEER = 'Persontjenesten';
/** The most persons in a bulk call, and on the only page of a search. */
export const PAGE_SIZE = 100;

export const bodyOf = bodyReader(PEER);

const bulkAnswer = z.array(z.unknown());
const searchAnswer = z.object({ results: z.array(z.unknown()) });

export function seal(person: unknown): SealedPerson {
  return new SealedPerson(toFregDocument(person));
}

export function personsOfBulk(answer: HttpAnswer): Promise<SealedPerson[]> {
  const persons = bodyOf(answer, bulkAnswer, 'a bulk look-up').filter((each) => each !== null);
  return mapInTurns(persons, seal);
}

/** Not yet sealed, since a full page may be thrown away unread. */
export function resultsOfSearch(answer: HttpAnswer): unknown[] {
  return bodyOf(answer, searchAnswer, 'a search').results;
}
