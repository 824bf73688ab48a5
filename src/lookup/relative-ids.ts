/** Groups a person's relations by the other party, and gives each group an id that lasts. */
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Numbers, Party, Relation } from '../person/disclosed-person.js';
import { isCurrent } from '../person/entries.js';
import type { FoundPerson, Relative } from '../person/query.js';
import { zip } from './hits.js';
import { idsOf } from './lasting-ids.js';
import { relationIdsOf, relationKey } from './relation-ids.js';
import type { IdScope } from './retirement.js';

/** A relative, with the part of its stored key that stands for the other party. */
export interface KeyedRelative extends Relative {
  readonly partyKey: string;
}

function kindOf(relation: Relation): unknown[] {
  switch (relation.part) {
    case 'familierelasjon':
      return [relation.entry.minRolleForPerson, relation.entry.relatertPersonsRolle];
    case 'sivilstand':
      return [relation.entry.sivilstand];
    case 'foreldreansvar':
      return [relation.entry.ansvar, relation.entry.ansvarlig === undefined];
    case 'vergemaalEllerFremtidsfullmakt':
      return [relation.entry.vergemaaltype];
  }
}

/**
 * What stands for a party without a number. A middle name counts only where it tells two of them apart, since the
 * register can have it in one entry about someone and not in the next. Former entries do not decide that, or an id
 * would depend on whether history was asked for.
 */
function descriptionOf(party: Party, relations: readonly Relation[]): unknown[] {
  const mainOf = ({ organisation, name, birthDate }: Party): unknown[] => [
    organisation,
    name?.fornavn,
    name?.etternavn,
    birthDate,
  ];
  const main = mainOf(party);
  const middleName = party.name?.mellomnavn;
  const isNamesake = (other: Party = {}): boolean =>
    (other.name?.mellomnavn ?? middleName) !== middleName && isDeepStrictEqual(mainOf(other), main);
  const needsMiddleName =
    middleName !== undefined && relations.some((other) => isCurrent(other.entry) && isNamesake(other.party));
  return needsMiddleName ? [...main, middleName] : main;
}

/**
 * The keys are made only from what was disclosed, or an id would give away what was withheld. So a relation that
 * is given by role only has an id of its own, and two such do not show whether they are with the same party.
 */
function groupByParty(
  relations: readonly Relation[],
  idOf: (party: Numbers) => string,
): Map<string, Relation[]> {
  const groups = new Map<string, Relation[]>();
  const keyOf = (description: unknown): string =>
    createHash('sha256').update(JSON.stringify(description)).digest('base64url');
  for (const relation of relations) {
    const { party = {} } = relation;
    const { registered, organisation, name, birthDate } = party;
    let key = keyOf(registered ? idOf(registered) : descriptionOf(party, relations));
    if (!registered && !organisation && !name) {
      let nth = 0;
      do key = keyOf([relation.part, kindOf(relation), birthDate, nth++]);
      while (groups.has(key));
    }
    groups.set(key, [...(groups.get(key) ?? []), relation]);
  }
  return groups;
}

export async function relativesOf(scope: IdScope, owners: readonly FoundPerson[]): Promise<KeyedRelative[]> {
  const parties = owners.flatMap(({ person }) =>
    person.relations.flatMap(({ party }) => party?.registered ?? []),
  );
  // A party is known by their person id, which outlives a change of number.
  const idOf = await idsOf(scope, parties, 'in-key');

  const groups = owners.flatMap((owner) =>
    [...groupByParty(owner.person.relations, idOf)].map(([partyKey, relations]) => ({
      owner,
      partyKey,
      relations,
      // Only a guardianship carries the name of a party who has a number.
      party: (relations.find(({ party }) => party?.name) ?? relations[0])?.party,
    })),
  );
  const ids = await relationIdsOf(
    scope,
    groups.map(({ owner, partyKey, party }) => ({
      key: relationKey(owner.id, partyKey),
      ends: { owner: owner.person, party: party?.registered },
    })),
  );
  return zip(groups, ids).map(([group, id]) => ({ ...group, id }));
}
