/**
 * What the register says of superusers. Only what is open to anyone is used, and the caller is told no more than yes or
 * no, so that provisioning cannot serve as a look-up.
 */
import type { HumanName } from 'fhir/r4.js';
import { DateTime } from 'luxon';
import type { RequestContext } from '../../access/request-context.js';
import type { Lookups } from '../../lookup/context.js';
import { lookUpOpenly } from '../../lookup/persons.js';
import {
  birthDateOf,
  falseIdentityOf,
  isActive,
  isDead,
  type DisclosedPerson,
} from '../../person/disclosed-person.js';
import { currentEntry } from '../../person/entries.js';
import { spellingsOf, spellOut, stripDown, wordsOf } from '../../person/name-matching.js';
import { shiftDay } from '../../platform/day-range.js';
import { Problem } from '../../platform/problem.js';

const LEAST_AGE = 18;
const MOST_SPELLINGS = 1000;
/** Names that do not claim to be what the person is called now. */
const UNCHECKED_USES: readonly HumanName['use'][] = ['old', 'maiden', 'nickname'];

/** Someone who is to become a superuser. */
export interface Candidate {
  readonly number: string;
  /** The names that someone has typed for them. A name from HelseID or the register needs no check. */
  readonly names?: readonly HumanName[];
  /** A stored Person may have a number that has since been replaced. A new one may not. */
  readonly isStored?: boolean;
}

/** Why nobody can sign in as this person, if there is a reason. */
function whyGone(person: DisclosedPerson): string | undefined {
  if (falseIdentityOf(person)) return 'false-identity';
  if (isDead(person)) return 'person-dead';
  return isActive(person) ? undefined : 'number-voided';
}

/** A bare year of birth sorts before every day in it, and so gives the benefit of the doubt. */
function isMinor(person: DisclosedPerson): boolean {
  const today = DateTime.now().setZone('Europe/Oslo').toFormat('yyyy-MM-dd');
  return (birthDateOf(person) ?? '') > shiftDay(today, { years: -LEAST_AGE });
}

/**
 * Whole words only, and all of those typed. With the start of a word, or any one of several, a caller could find a name
 * a letter at a time, or try many at once.
 */
function hasWords(registered: readonly (string | undefined)[], wanted: readonly string[]): boolean {
  const words = wordsOf(registered.join(' '));
  const stripped = new Set(words.map(stripDown));
  const spellings = new Set(words.flatMap((word) => spellingsOf(word, MOST_SPELLINGS) ?? []));
  return (
    wanted.length > 0 &&
    wanted.every((each) => stripped.has(stripDown(each)) || spellings.has(spellOut(each)))
  );
}

/** The words of each name that claims to be the present one. Nothing else in a name is checked. */
export function claimedWords(names: readonly HumanName[] = []): { given: string[]; family: string[] }[] {
  const present = names.filter(({ use }) => !UNCHECKED_USES.includes(use));
  return (present.length > 0 ? present : names).map(({ given = [], family = '' }) => ({
    given: wordsOf(given.join(' ')),
    family: wordsOf(family),
  }));
}

/** People use a middle name as either part. A part that the register lacks is not compared. */
function goesBy(person: DisclosedPerson, names: readonly HumanName[]): boolean {
  const { fornavn, mellomnavn, etternavn } = currentEntry(person.parts.navn) ?? {};
  return claimedWords(names).every(
    ({ given, family }) =>
      (!fornavn || hasWords([fornavn, mellomnavn], given)) &&
      (!etternavn || hasWords([mellomnavn, etternavn], family)),
  );
}

/** One refusal for every obstacle. The true ones, by number, go to the operator's view of the audit log. */
export function notEligible(auditReasons: ReadonlyMap<string, string>, path?: string): Problem {
  const text = `A Person must be a living adult, with the current fødselsnummer or D-nummer and the name that the population register has. Check the number and the name.`;
  return new Problem('person-not-eligible', text, { auditReasons, faults: [{ path, text }] });
}

/** The register's answers in one request. They are fetched before a transaction, and can be used inside it. */
export class RegisterChecks {
  readonly #lookups: Lookups;
  readonly #context: RequestContext;
  readonly #answers = new Map<string, DisclosedPerson | undefined>();

  constructor(lookups: Lookups, context: RequestContext) {
    this.#lookups = lookups;
    this.#context = context;
  }

  /** Must not be called inside a transaction. Rejects if the register is down, so an outage is never a no. */
  async ask(numbers: readonly string[]): Promise<void> {
    const unasked = [...new Set(numbers)].filter((number) => !this.#answers.has(number));
    if (unasked.length === 0) return;
    await this.#context.allowance.chargeUpTo(this.#answers.size + unasked.length);
    for (const [number, person] of await lookUpOpenly(this.#lookups, this.#context, unasked))
      this.#answers.set(number, person);
  }

  #answerTo(number: string): DisclosedPerson | undefined {
    if (this.#answers.has(number)) return this.#answers.get(number);
    throw new Problem(
      'changed-meanwhile',
      "Someone else changed the instance's Persons while this request was checked. Nothing was stored. Send it again.",
    );
  }

  /** The holder of the number, if they are someone who can sign in. */
  living(number: string): DisclosedPerson | undefined {
    const person = this.#answerTo(number);
    return person && whyGone(person) === undefined ? person : undefined;
  }

  /** Why the candidate cannot be a superuser, as the audit log words it. */
  obstacleTo({ number, names = [], isStored = false }: Candidate): string | undefined {
    const person = this.#answerTo(number);
    if (person === undefined) return 'unknown-number';
    const gone = whyGone(person);
    if (gone) return gone;
    if (person.number !== number && !isStored) return 'number-replaced';
    if (isMinor(person)) return 'person-minor';
    return goesBy(person, names) ? undefined : 'name-mismatch';
  }

  /** Asks about one candidate, and refuses them if there is an obstacle. */
  async require(candidate: Candidate): Promise<void> {
    this.#context.facts.name(candidate.number);
    await this.ask([candidate.number]);
    const obstacle = this.obstacleTo(candidate);
    if (obstacle) throw notEligible(new Map([[candidate.number, obstacle]]), 'Person.identifier');
  }
}
