/** Finds who resembles a caller's clues: gather candidates in rounds, score what is disclosed, and grade. */
import type { RequestContext } from '../access/request-context.js';
import { matchBySearch } from '../gateways/match-by-search.js';
import { planRounds } from '../gateways/match-plan.js';
import { falseIdentityOf, isActive } from '../person/disclosed-person.js';
import type { NumberRules } from '../person/identity-number.js';
import type { Clues } from '../person/match/clues.js';
import { repairsOf } from '../person/match/digits.js';
import { bestFirst, resemblance, verdictOn, type Resemblance, type Verdict } from '../person/match/score.js';
import type { FoundPerson } from '../person/query.js';
import { Problem } from '../platform/problem.js';
import { mapInTurns } from '../platform/turns.js';
import type { Lookups } from './context.js';
import { findHits, zip } from './hits.js';
import { withOwnIds } from './lasting-ids.js';
import { RegisterView, type Candidate } from './register.js';

export interface MatchQuery {
  readonly clues: Clues;
  readonly count: number;
  readonly onlyCertain: boolean;
}

export interface MatchResults {
  /** The best first. */
  readonly matches: readonly { readonly found: FoundPerson; readonly verdict: Verdict }[];
  /** A list that could have held the person was too long to read. */
  readonly isIncomplete: boolean;
  /** The number leads to a void record, which is left out. */
  readonly isVoid: boolean;
}

/** A match makes at most 16 register calls, and one is kept for checking the other parties of those who are returned. */
const CALLS_TO_FIND = 15;
/** A number that the register does not know is followed by a check of its health. */
const CALLS_FOR_NUMBER = 2;

/** As in a search, a false identity is given although it is void, since the caller needs the warning. */
function isOffered({ preview: { person } }: Candidate): boolean {
  return isActive(person) || falseIdentityOf(person) !== undefined;
}

/** Those who resemble the clues, among the candidates so far. */
class Shortlist {
  readonly #clues: Clues;
  readonly #repairs: readonly string[];
  readonly #seen = new Set<string>();
  readonly ranked: (Resemblance & Candidate)[] = [];

  constructor(clues: Clues, repairs: readonly string[]) {
    this.#clues = clues;
    this.#repairs = repairs;
  }

  async consider(candidates: readonly Candidate[]): Promise<void> {
    await mapInTurns(candidates.filter(isOffered), (candidate) => {
      if (this.#seen.has(candidate.sealed.number)) return;
      this.#seen.add(candidate.sealed.number);
      const like = resemblance(this.#clues, this.#repairs, candidate.preview.person);
      if (like) this.ranked.push({ ...like, ...candidate });
    });
    this.ranked.sort(bestFirst);
  }
}

/** Asks round after round until the answer is clear. That is decided by what is disclosed, so the calls tell nothing more. */
async function searchByName(
  view: RegisterView,
  context: RequestContext,
  { clues, onlyCertain }: MatchQuery,
  shortlist: Shortlist,
): Promise<{ allowsCertain: boolean; isIncomplete: boolean }> {
  const search = context.gateway.match ?? matchBySearch(context.gateway);
  let calls = clues.number ? CALLS_FOR_NUMBER : 0;
  let plannable = CALLS_TO_FIND - calls;
  let rounds = planRounds(clues, search, plannable);
  if (rounds.length === 0 && clues.number === undefined) {
    throw new Problem(
      'too-few-criteria',
      'This register cannot be searched by so little. Add more of the name, a correct birthDate or a postalCode.',
    );
  }

  const result = { allowsCertain: true, isIncomplete: false };
  let hasWholeList = false;
  // An impossible birth date can leave only long shots to ask. Then one that is cut short does matter.
  const hasOnlyLongShots = rounds.every(({ questions }) => questions.every(({ isLongShot }) => isLongShot));
  for (let index = 0, round; (round = rounds[index]); index++) {
    context.stopIfAbandoned();
    await context.allowance.chargeUpTo((calls += round.calls));
    const answers = await view.byQuestions(search, round.questions);
    for (const [{ isLongShot }, { candidates, isCutShort, extraCalls }] of zip(round.questions, answers)) {
      await shortlist.consider(candidates);
      // The first round lists everyone who has the name and the date, so only it can make someone certain.
      result.allowsCertain &&= !isCutShort && index === 0;
      result.isIncomplete ||= isCutShort && (!isLongShot || hasOnlyLongShots);
      hasWholeList ||= !isCutShort && !isLongShot;
      if (extraCalls === 0) continue;
      // A long list is paid for afterwards, and leaves fewer calls for the later rounds.
      await context.allowance.chargeUpTo((calls += extraCalls));
      rounds = planRounds(clues, search, (plannable -= extraCalls));
    }
    const { covers } = round;
    if (onlyCertain || shortlist.ranked.some(({ mistakes }) => mistakes <= covers)) break;
  }
  if (result.isIncomplete && !hasWholeList && shortlist.ranked.length === 0) {
    throw new Problem(
      'too-many-matches',
      'Too many people have this name for the register to list them. Add a full birthDate, a postalCode or more of the name.',
    );
  }
  return result;
}

export async function matchPersons(
  lookups: Lookups,
  context: RequestContext,
  query: MatchQuery,
  rules: NumberRules,
): Promise<MatchResults> {
  const { clues, count, onlyCertain } = query;
  const view = new RegisterView(lookups, context, 'none');
  const scope = { ids: lookups.ids, view };
  const { number } = clues;
  const repairs = number && !number.isValid ? repairsOf(number.digits, rules) : [];
  const byNumber = number?.isValid
    ? (await findHits(scope, context, { by: 'number', numbers: [number.digits] })).hits
    : await view.amongNumbers(repairs);
  const shortlist = new Shortlist(clues, repairs);
  await shortlist.consider(byNumber);

  const { ranked } = shortlist;
  const { allowsCertain, isIncomplete } = ranked.some(({ isByNumber }) => isByNumber)
    ? { allowsCertain: true, isIncomplete: false }
    : await searchByName(view, context, query, shortlist);

  const graded = ranked.map((one) => ({ ...one, verdict: verdictOn(one, ranked, allowsCertain) }));
  const chosen = graded
    .filter(({ verdict }) => !onlyCertain || verdict.grade === 'certain')
    .sort((a, b) => b.verdict.score - a.verdict.score)
    .slice(0, count);
  const matches = zip(await withOwnIds(scope, chosen), await view.disclose(chosen)).map(
    ([{ ownId, verdict }, { person }]) => ({ found: { id: ownId, person }, verdict }),
  );
  return { matches, isIncomplete, isVoid: number?.isValid === true && !byNumber.every(isOffered) };
}
