import type { Sealed } from '../disclosure/seal.js';
import type { Question } from '../person/match/question.js';
import type { Part } from '../person/person-record.js';

/** The most hits that a question with a postcode may give. It is also one page from Persontjenesten. */
export const MOST_HITS_AT_PLACE = 100;

export interface Finding<Person extends Sealed = Sealed> {
  readonly persons: readonly Person[];
  /** The register has more hits than could be fetched. */
  readonly isCutShort: boolean;
  /** How many of the question's `spareCalls` were made. */
  readonly extraCalls?: number;
}

/** How a register is asked for the candidates of a `$match`. */
export interface MatchSearch<Person extends Sealed = Sealed> {
  /** Whether the register finds a name by whole words only, or also by how its words start. */
  readonly finds: 'words' | 'starts';
  /** Whether it can be asked for a name with neither a birth date nor a place. */
  readonly takesNameAlone: boolean;
  /** How many hits cut the list of a question with a postcode short. The default is 100. */
  readonly mostHitsByPlace?: number;
  /** The most calls that `ask` makes for these questions, apart from their `spareCalls`. */
  readonly callsFor: (questions: readonly Question[]) => number;
  /**
   * One finding for each question. Either all of them have a postcode or none has. With one, the calls must not
   * depend on the hits, which can be people whose address is withheld.
   */
  readonly ask: (questions: readonly Question[], parts: readonly Part[]) => Promise<Finding<Person>[]>;
}
