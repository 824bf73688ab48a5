/** Finds persons: fetch, disclose, and only then match, sort and count. */
import type { RequestContext } from '../access/request-context.js';
import { personMatcher, personOrder } from '../person/matching.js';
import { falseIdentityOf, isActive, type DisclosedPerson } from '../person/disclosed-person.js';
import { isCurrent } from '../person/entries.js';
import { LIMITS } from '../platform/limits.js';
import { Problem } from '../platform/problem.js';
import type { FoundPerson, PersonQuery, PersonSource, Relative } from '../person/query.js';
import { filterInTurns } from '../platform/turns.js';
import { withContacts } from './contacts.js';
import type { Lookups } from './context.js';
import { findHits, pageOf, zip, type Hit } from './hits.js';
import { retiredAmong, withOwnIds } from './lasting-ids.js';
import { relativesOf } from './relative-ids.js';
import { RegisterView } from './register.js';
import { refuseRetired } from './retirement.js';

export interface PersonResults {
  readonly persons: readonly FoundPerson[];
  readonly relatives: readonly Relative[];
  readonly total: number;
  /** The keys of the matches after this page. */
  readonly remaining?: readonly string[];
  readonly unknownNumbers: readonly string[];
  /** Asked for by number or id, and left out only because the record is void. */
  readonly hiddenAsInactive: readonly string[];
}

interface IdentifiedHit extends Hit {
  /** The person's own id, which is not `askedId` when that belongs to a merged record. */
  readonly ownId?: string;
}

function isDuplicate({ askedId, ownId }: IdentifiedHit): boolean {
  return askedId !== undefined && askedId !== ownId;
}

function passesActive(hit: IdentifiedHit, wanted: readonly boolean[]): boolean {
  const { person } = hit.preview;
  if (isDuplicate(hit)) return wanted.includes(false);
  // A false identity is void, but is given even to those who ask for active records: they most need the warning.
  return (
    wanted.includes(isActive(person)) || (wanted.includes(true) && falseIdentityOf(person) !== undefined)
  );
}

function foundPerson(hit: Hit & { ownId: string }, person: DisclosedPerson): FoundPerson {
  const { asked, askedId, ownId } = hit;
  if (asked === undefined || askedId === undefined || askedId === ownId) return { id: ownId, person };
  return { id: askedId, person, duplicate: { number: asked, survivorId: ownId } };
}

/** A Bundle is built whole in memory, and addresses are most of it. Only disclosed ones count. */
function refuseHeavyPage(page: readonly Hit[], history: boolean): void {
  const addresses = page.flatMap(({ preview }) => preview.person.addresses);
  if (addresses.filter(({ entry }) => history || isCurrent(entry)).length <= LIMITS.addressesPerPage) return;
  const text = `A page may hold at most ${LIMITS.addressesPerPage} addresses. Lower _count, or leave out include-history.`;
  throw new Problem('page-too-large', text);
}

/** A later page fetches only those who are on it. They are disclosed and matched anew, so a new protection holds. */
function sourceOf({ source, page: { keys } }: PersonQuery): PersonSource {
  if (keys === undefined) return source;
  return source.by === 'id' ? { by: 'id', ids: keys } : { by: 'number', numbers: keys };
}

/**
 * A total tells something of everyone in it, so a search by name pays for them all. The protected among them are
 * recorded, and so is everyone when the total is all that was asked for.
 */
async function noteCounted(
  { allowance, facts }: RequestContext,
  matches: readonly Hit[],
  onlyCounts: boolean,
): Promise<void> {
  await allowance.chargeUpTo(matches.length);
  for (const { person } of matches.map((hit) => hit.preview)) {
    if (!onlyCounts && person.level === 'ugradert') continue;
    facts.noteKnown(person);
    facts.counted.add(person.number);
  }
}

export async function searchPersons(
  lookups: Lookups,
  context: RequestContext,
  query: PersonQuery,
): Promise<PersonResults> {
  const { withRelatives, history } = query;
  const relations =
    withRelatives && history ? 'all' : withRelatives || query.withContacts ? 'current' : 'none';
  const view = new RegisterView(lookups, context, relations);
  const source = sourceOf(query);
  const scope = { ids: lookups.ids, view };
  // An id that only narrows the search is checked too, or a retired one would match nobody in silence.
  const leading = new Set(query.source.by === 'id' ? query.source.ids : []);
  refuseRetired(
    await retiredAmong(
      scope,
      query.idLists.flat().filter((id) => !leading.has(id)),
    ),
  );
  const found = await findHits(scope, context, source, { isNamed: query.source.by !== 'name' });

  const matches = personMatcher(query.filters);
  let matching: IdentifiedHit[] = await filterInTurns(found.hits, ({ preview }) => matches(preview.person));
  if (query.idLists.length > 0 || source.by === 'id') {
    matching = (await withOwnIds(scope, matching)).filter(({ askedId, ownId }) =>
      query.idLists.every((ids) => ids.includes(askedId ?? ownId)),
    );
  }
  const shown = matching.filter((hit) => passesActive(hit, query.active));
  const order = query.sort && personOrder(query.sort, query.filters);
  if (order) shown.sort((a, b) => order(a.preview.person, b.preview.person));
  if (source.by === 'name') await noteCounted(context, shown, query.page.count === 0);

  const paged = pageOf(shown, query.page, (hit) => hit.askedId ?? hit.asked ?? hit.sealed.number);
  const page = await withOwnIds(scope, paged.page);
  refuseHeavyPage(page, history);
  const persons = zip(page, await view.disclose(page)).map(([hit, { person }]) => foundPerson(hit, person));
  return {
    persons: query.withContacts ? await withContacts(view, persons) : persons,
    relatives: await relativesOf(scope, withRelatives ? persons.filter(({ duplicate }) => !duplicate) : []),
    total: shown.length,
    remaining: paged.remaining,
    unknownNumbers: found.unknown,
    hiddenAsInactive:
      query.active.includes(false) || query.source.by === 'name'
        ? []
        : matching.flatMap((hit) => (hit.asked && !passesActive(hit, query.active) ? hit.asked : [])),
  };
}

export async function readPerson(
  lookups: Lookups,
  context: RequestContext,
  id: string,
  { contacts = false } = {},
): Promise<FoundPerson> {
  const view = new RegisterView(lookups, context, contacts ? 'current' : 'none');
  const scope = { ids: lookups.ids, view };
  const { hits } = await findHits(scope, context, { by: 'id', ids: [id] });
  const persons = zip(await withOwnIds(scope, hits), await view.disclose(hits)).map(([hit, { person }]) =>
    foundPerson(hit, person),
  );
  const [found] = contacts ? await withContacts(view, persons) : persons;
  if (found === undefined)
    throw new Problem('person-not-found', 'No person has this id. Search by number to get their id.');
  return found;
}

/** For a check that is one step of another request. It sees only what is open, whatever the caller's scopes. */
export async function lookUpOpenly(
  lookups: Lookups,
  context: RequestContext,
  numbers: readonly string[],
): Promise<Map<string, DisclosedPerson | undefined>> {
  const candidates = await new RegisterView(lookups, context, 'none', { openOnly: true }).byNumbers(numbers);
  for (const number of numbers) context.facts.checked.set(number, candidates.has(number));
  return new Map(numbers.map((number) => [number, candidates.get(number)?.preview.person]));
}
