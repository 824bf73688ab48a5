/** Finds relatives: by whose they are, by the id of the relation, or by the other party. */
import type { RequestContext } from '../access/request-context.js';
import { relativeMatcher } from '../person/matching.js';
import { Problem } from '../platform/problem.js';
import type { FoundPerson, Relative, RelativeQuery, RelativeSource } from '../person/query.js';
import { filterInTurns } from '../platform/turns.js';
import type { Lookups } from './context.js';
import { findHits, hitsByIds, pageOf, zip, type Hit, type Hits, type SearchScope } from './hits.js';
import type { RelationId } from './id-store.js';
import { retiredAmong, withOwnIds } from './lasting-ids.js';
import { RegisterView } from './register.js';
import { doubtsAboutRelation, newNumbers, splitRelationKey } from './relation-ids.js';
import { relativesOf, type KeyedRelative } from './relative-ids.js';
import { refuseRetired, retireParted } from './retirement.js';

export interface RelativeResults {
  readonly relatives: readonly Relative[];
  readonly total: number;
  /** The ids of the matches after this page. */
  readonly remaining?: readonly string[];
  readonly unknownNumbers: readonly string[];
  /** Someone asked about is shielded, or has a relation that is withheld. */
  readonly incomplete: boolean;
}

/** A person whose relations have been disclosed. */
interface Owner extends FoundPerson {
  readonly hit: Hit;
}

interface Found<R extends Relative = Relative> {
  /** Those whom the caller named. */
  readonly askedAbout: readonly Owner[];
  readonly relatives: readonly R[];
  readonly unknown: readonly string[];
}

async function ownersOf(scope: SearchScope, hits: readonly Hit[]): Promise<Owner[]> {
  return zip(await withOwnIds(scope, hits), await scope.view.disclose(hits)).map(([hit, { person }]) => ({
    id: hit.ownId,
    person,
    hit,
  }));
}

async function byOwner(scope: SearchScope, { hits, unknown }: Hits): Promise<Found<KeyedRelative>> {
  const askedAbout = await ownersOf(scope, hits);
  // The id of a merged record leads to the same person as the survivor's.
  const owners = [...new Map(askedAbout.map((owner) => [owner.id, owner])).values()];
  return { askedAbout, relatives: await relativesOf(scope, owners), unknown };
}

/** A party whose person id has changed, as in a merge, has another key and is known by their number. */
function isWith({ partyKey, party }: KeyedRelative, stored: RelationId): boolean {
  return (
    partyKey === splitRelationKey(stored.key).partyKey ||
    stored.party.some((number) => party?.registered?.numbers.includes(number))
  );
}

async function byId(scope: SearchScope, context: RequestContext, ids: readonly string[]): Promise<Found> {
  const stored = await scope.ids.relationsBy('id', ids);
  const wanted = [...new Set(ids)].flatMap((id) => stored.get(id) ?? []);
  const ownerIdOf = ({ key }: RelationId): string => splitRelationKey(key).ownerId;
  const live = wanted.filter(({ retired }) => !retired);
  const owners = await hitsByIds(scope, context, live.map(ownerIdOf));
  const found = await byOwner(scope, owners);

  const answers = live.map((own) => {
    const owner = found.askedAbout.find(({ hit }) => hit.askedId === ownerIdOf(own));
    const relative = found.relatives.find((each) => each.owner.id === owner?.id && isWith(each, own));
    return { own, relative, ends: { owner: owner?.person, party: relative?.party?.registered } };
  });
  const parted = await retireParted(
    scope,
    answers.flatMap(({ own, ends }) => doubtsAboutRelation(own, ends)),
  );
  // A relation's id is retired with that of the person whose relation it is.
  const isRetired = (own: RelationId): boolean =>
    own.retired || parted.has(own.id) || owners.retired.includes(ownerIdOf(own));
  refuseRetired(wanted.filter(isRetired).map(({ id }) => id));

  await scope.ids.addRelationNumbers(
    answers.flatMap(({ own, relative, ends }) => (relative ? newNumbers(own, ends) : [])),
  );
  const relatives = answers.flatMap(({ own, relative }) => (relative ? { ...relative, id: own.id } : []));
  return { ...found, relatives };
}

/** The register has no reverse look-up, so we go to those whom the party's own relations name. */
async function byParty(
  scope: SearchScope,
  context: RequestContext,
  numbers: readonly string[],
): Promise<Found> {
  const { hits, unknown } = await findHits(scope, context, { by: 'number', numbers });
  const askedAbout = await ownersOf(scope, hits);
  const named = askedAbout
    .filter(({ person }) => !person.shielded)
    .flatMap(({ person }) => person.relations.flatMap(({ party }) => party?.registered?.number ?? []));
  await context.allowance.chargeUpTo(hits.length + new Set(named).size);
  const candidates = await scope.view.byNumbers(named);
  const owners = await ownersOf(scope, [...new Set(named.flatMap((number) => candidates.get(number) ?? []))]);
  const parties = new Set(askedAbout.map(({ person }) => person.number));
  const relatives = (await relativesOf(scope, owners)).filter(({ party }) =>
    parties.has(party?.registered?.number ?? ''),
  );
  return { askedAbout, relatives, unknown };
}

function scopeOf(lookups: Lookups, context: RequestContext, history: boolean): SearchScope {
  return { ids: lookups.ids, view: new RegisterView(lookups, context, history ? 'all' : 'current') };
}

async function find(scope: SearchScope, context: RequestContext, source: RelativeSource): Promise<Found> {
  switch (source.by) {
    case 'owner-number':
      return byOwner(scope, await findHits(scope, context, { by: 'number', numbers: source.numbers }));
    case 'owner-id':
      return byOwner(scope, await findHits(scope, context, { by: 'id', ids: source.ids }));
    case 'id':
      return byId(scope, context, source.ids);
    case 'party-number':
      return byParty(scope, context, source.numbers);
  }
}

/** An id that only narrows the search is checked too, or a retired one would match nobody in silence. */
async function refuseRetiredFilters(scope: SearchScope, { filters }: RelativeQuery): Promise<void> {
  const keysBy = (by: 'id' | 'owner-id'): string[] =>
    filters.flat().flatMap((criterion) => (criterion.by === by ? criterion.key : []));
  const relations = await scope.ids.relationsBy('id', keysBy('id'));
  refuseRetired([
    ...keysBy('id').filter((id) => relations.get(id)?.retired),
    ...(await retiredAmong(scope, keysBy('owner-id'))),
  ]);
}

export async function searchRelatives(
  lookups: Lookups,
  context: RequestContext,
  query: RelativeQuery,
): Promise<RelativeResults> {
  const { keys } = query.page;
  const scope = scopeOf(lookups, context, query.history);
  await refuseRetiredFilters(scope, query);
  // A later page fetches only the persons whose relations are on it.
  const found = await find(scope, context, keys ? { by: 'id', ids: keys } : query.source);
  const matching = await filterInTurns(found.relatives, relativeMatcher(query.filters));
  const { page: relatives, remaining } = pageOf(matching, query.page, ({ id }) => id);
  return {
    relatives,
    remaining,
    total: matching.length,
    unknownNumbers: found.unknown,
    incomplete: found.askedAbout.some(({ person }) => person.relationsIncomplete),
  };
}

export async function readRelative(
  lookups: Lookups,
  context: RequestContext,
  id: string,
  history: boolean,
): Promise<Relative> {
  const found = await byId(scopeOf(lookups, context, history), context, [id]);
  const [relative] = found.relatives;
  if (relative === undefined) {
    throw new Problem(
      'relation-not-found',
      "No relation that you may see has this id. Search by patient for the person's relatives; past ones need include-history=true.",
    );
  }
  return relative;
}
