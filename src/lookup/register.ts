/** Fetches sealed persons and has the policy open them. Nothing is kept between requests. */
import { randomInt } from 'node:crypto';
import { viewerOf, type RequestContext } from '../access/request-context.js';
import type { Disclosure, RelationsWanted } from '../disclosure/policy.js';
import { checkParties, preview, secretlyLivesAt, type Sealed } from '../disclosure/seal.js';
import { partsFor, type Viewer } from '../disclosure/viewer.js';
import { tooManyMatches } from '../gateways/gateway.js';
import { MOST_HITS_AT_PLACE, type MatchSearch } from '../gateways/match-search.js';
import { readAll } from '../gateways/read-all.js';
import type { AddressKind } from '../person/address-record.js';
import { explainer, type Question } from '../person/match/question.js';
import type { DisclosedPerson } from '../person/disclosed-person.js';
import type { Part } from '../person/person-record.js';
import { currentDwellings, hasPlace, isAt, type Place } from '../person/place.js';
import type { RegisterCriteria } from '../person/query.js';
import { takingAtLeast } from '../platform/constant-time.js';
import { LIMITS } from '../platform/limits.js';
import { Problem } from '../platform/problem.js';
import { mapInTurns } from '../platform/turns.js';
import type { Lookups } from './context.js';

/**
 * A search by place has too many matches when those whom the caller may see fill this share of what the register
 * gives. The rest is room for withheld hits, so that one of them cannot be what tips it over.
 */
const OPEN_SHARE = 0.8;
/** At least this share of the least time of a search by place is added for storing its records. */
const RECORDING_SHARE = 0.05;

/** A person before any other party has been checked: enough to match and sort on, and too little to send. */
export interface Candidate {
  readonly sealed: Sealed;
  readonly preview: Disclosure;
}

/** What one question of a `$match` found. A list that was cut short has no candidates, since the register chose them. */
export interface Candidates {
  readonly candidates: readonly Candidate[];
  readonly isCutShort: boolean;
  readonly extraCalls: number;
}

/** The register as one principal sees it in one request. */
export class RegisterView {
  readonly #lookups: Lookups;
  readonly #context: RequestContext;
  readonly #viewer: Viewer;
  readonly #relations: RelationsWanted;
  readonly #parts: readonly Part[];

  constructor(
    lookups: Lookups,
    context: RequestContext,
    relations: RelationsWanted,
    { openOnly = false } = {},
  ) {
    if (relations !== 'none' && !context.gateway.access.confidentialParts) {
      throw new Problem(
        'relations-unavailable',
        "This service's access to the register includes no relatives, so it cannot tell whether there are any. Ask its operator.",
      );
    }
    this.#lookups = lookups;
    this.#context = context;
    this.#viewer = viewerOf(context, { openOnly });
    this.#relations = relations;
    this.#parts = partsFor(this.#viewer, { relations: relations !== 'none' });
  }

  /** By the number asked for. Two numbers of one person give the same candidate, and an unknown one gives none. */
  async byNumbers(numbers: readonly string[]): Promise<Map<string, Candidate>> {
    const byPerson = new Map<string, Candidate>();
    const candidates = new Map<string, Candidate>();
    await mapInTurns([...(await this.#fetch(numbers, this.#parts))], ([asked, sealed]) => {
      const candidate = byPerson.get(sealed.number) ?? this.#candidate(sealed);
      byPerson.set(sealed.number, candidate);
      candidates.set(asked, candidate);
    });
    return candidates;
  }

  /** All the numbers of each person, by the number asked for. Nothing else is fetched. */
  async numbersOf(numbers: readonly string[]): Promise<Map<string, readonly string[]>> {
    const found = await this.#fetch(numbers, []);
    return new Map([...found].map(([asked, sealed]) => [asked, sealed.numbers]));
  }

  /** For numbers that are only guesses. One bulk call is made, and those whom it misses are not asked for again. */
  async amongNumbers(numbers: readonly string[]): Promise<Candidate[]> {
    const found = numbers.length === 0 ? [] : await this.#context.gateway.readMany(numbers, this.#parts);
    return found
      .filter((sealed) => sealed.numbers.some((number) => numbers.includes(number)))
      .map((sealed) => this.#candidate(sealed));
  }

  byCriteria(anyOf: readonly RegisterCriteria[]): Promise<Candidate[]> {
    return this.#hidingTime(anyOf, () => this.#search(anyOf));
  }

  /** For each question, those whose disclosed name, birth date and address explain why the register gave them. */
  byQuestions(search: MatchSearch, questions: readonly Question[]): Promise<Candidates[]> {
    const { mostHitsByPlace = MOST_HITS_AT_PLACE } = search;
    return this.#hidingTime(questions, async () => {
      const findings = await search.ask(questions, this.#parts);
      const answers: Candidates[] = [];
      for (const [index, question] of questions.entries()) {
        const { persons = [], isCutShort = true, extraCalls = 0 } = findings[index] ?? {};
        const hits = await mapInTurns(persons, (sealed) => this.#candidate(sealed));
        const open = hasPlace(question) ? this.#seenAt(hits, question) : hits;
        // Open hits with other names count too, since they take up the room that is kept for withheld ones.
        const isTooMany = hasPlace(question) && open.length > mostHitsByPlace * OPEN_SHARE;
        const isWhole = !isCutShort && !isTooMany;
        const explains = explainer(question);
        const candidates = isWhole ? open.filter(({ preview }) => explains(preview.person)) : [];
        answers.push({ candidates, isCutShort: !isWhole, extraCalls });
      }
      return answers;
    });
  }

  /** Checks the protection of every other party, in one bulk call. If that fails, so does the request. */
  async disclose(candidates: readonly Candidate[]): Promise<Disclosure[]> {
    const { disclosures, openViews } = await this.#disclose(candidates);
    const { principal } = this.#context;
    if (principal.kind === 'caller' && principal.scopes.has('person.watch') && candidates.length > 0)
      await this.#lookups.onGivenToWatcher(principal, await openViews());
    return disclosures;
  }

  /** Each person as the principal may see them, and from the same reading as a caller with `person.read` alone may. */
  async discloseWithOpen(
    candidates: readonly Candidate[],
  ): Promise<{ persons: DisclosedPerson[]; open: DisclosedPerson[] }> {
    const { disclosures, openViews } = await this.#disclose(candidates);
    return { persons: disclosures.map(({ person }) => person), open: await openViews() };
  }

  async #disclose(
    candidates: readonly Candidate[],
  ): Promise<{ disclosures: Disclosure[]; openViews: () => Promise<DisclosedPerson[]> }> {
    const sealed = candidates.map((candidate) => candidate.sealed);
    let parties = new Map<string, Sealed>();
    const disclose = await checkParties(
      sealed,
      this.#viewer,
      this.#relations,
      async (numbers) => (parties = await this.#fetch(numbers, [])),
    );
    const disclosures = await mapInTurns(sealed, disclose);
    const { facts } = this.#context;
    for (const party of disclosures.flatMap(({ parties }) => parties)) facts.noteKnown(party);
    for (const { person, withheld } of disclosures) facts.noteKnown(person, withheld);

    const openViews = async (): Promise<DisclosedPerson[]> => {
      if (!this.#viewer.legalBasis && !this.#viewer.protectedAddress)
        return disclosures.map(({ person }) => person);
      // Fewer rights need no party that more rights did not.
      const viewer = viewerOf(this.#context, { openOnly: true });
      const discloseOpenly = await checkParties(sealed, viewer, 'none', () => Promise.resolve(parties));
      return mapInTurns(sealed, (each) => discloseOpenly(each).person);
    };
    return { disclosures, openViews };
  }

  #candidate(sealed: Sealed): Candidate {
    sealed.unknownCodes.forEach((list) => this.#lookups.onUnknownCode(list));
    return { sealed, preview: preview(sealed, this.#viewer) };
  }

  #hidingTime<T>(places: readonly Place[], search: () => Promise<T>): Promise<T> {
    if (!places.some(hasPlace)) return search();
    // The register also matches addresses that we withhold, and takes longer for each person that it finds.
    const { placeSearchMs } = this.#lookups;
    // It is drawn by lot, since a fixed time would let a fraction of a millisecond show.
    this.#context.facts.leastRecordingMs = (placeSearchMs * RECORDING_SHARE * randomInt(100, 300)) / 100;
    return takingAtLeast(placeSearchMs, search);
  }

  async #search(anyOf: readonly RegisterCriteria[]): Promise<Candidate[]> {
    const candidates = new Map<string, Candidate>();
    for (const criteria of anyOf) {
      this.#context.stopIfAbandoned();
      const found = await this.#context.gateway.search(criteria, this.#parts);
      const hits = await mapInTurns(found, (sealed) => this.#candidate(sealed));
      for (const candidate of hasPlace(criteria) ? this.#foundOpenly(hits, criteria) : hits)
        candidates.set(candidate.sealed.number, candidate);
      if (candidates.size > LIMITS.candidates) throw tooManyMatches();
    }
    return [...candidates.values()];
  }

  #foundOpenly(hits: readonly Candidate[], place: Place): Candidate[] {
    const open = this.#seenAt(hits, place);
    const most = this.#context.gateway.mostHitsByPlace ?? Infinity;
    if (open.length > most * OPEN_SHARE || hits.length >= most) throw tooManyMatches();
    return open;
  }

  /** Of the register's hits by place, those whom it would have found without the addresses that we withhold. */
  #seenAt(hits: readonly Candidate[], place: Place): Candidate[] {
    const { gateway, facts } = this.#context;
    const open: Candidate[] = [];
    for (const hit of hits) {
      const { person } = hit.preview;
      const isSeenIn = (kinds?: readonly AddressKind[]): boolean =>
        currentDwellings(person, kinds).some(({ entry }) => isAt(entry, place));
      if (isSeenIn(gateway.searchedAddresses)) open.push(hit);
      else if (!isSeenIn() && secretlyLivesAt(hit.sealed, place))
        facts.withheldHits.set(person.number, person.level);
    }
    return open;
  }

  #fetch(numbers: readonly string[], parts: readonly Part[]): Promise<Map<string, Sealed>> {
    const { gateway, stopIfAbandoned: beforeCall } = this.#context;
    return readAll(gateway, numbers, parts, this.#lookups.bulkTimeoutMs, { beforeCall });
  }
}
