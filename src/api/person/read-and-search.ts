/** Reading and searching, which are the same for Person and Patient. */
import type { Lookups } from '../../lookup/context.js';
import { readPerson, searchPersons } from '../../lookup/persons.js';
import type { Item } from '../../lookup/release.js';
import type { FoundPerson } from '../../person/query.js';
import { LIMITS } from '../../platform/limits.js';
import { mapInTurns } from '../../platform/turns.js';
import { answeredNumbers } from '../common/asked-numbers.js';
import { OTHER_EDITIONS } from '../common/editions.js';
import {
  hiddenAsInactive,
  RELATIONS_INCOMPLETE,
  searchLimits,
  unknownNumbers,
  WHY_NO_VERSIONS,
} from '../common/notices.js';
import type { Endpoint } from '../endpoint.js';
import { RELATIVES_REQUIREMENT } from '../related-person/endpoint.js';
import { relativeItem } from '../related-person/item.js';
import type { Criterion } from './parameters.js';
import { numberLists, toPersonQuery } from './query.js';

/** `personItem` or `patientItem`. `source` names the register. */
export type ToItem = (found: FoundPerson, source: string, history: boolean) => Item;

/** A search by name can hold 1,000 candidates, which take about as much memory as this many whole resources. */
const NAME_SEARCH_SIZE = 100;
const RESOURCES_WITH_RELATIVES = 4;

export function readAndSearch(
  lookups: Lookups,
  toItem: ToItem,
): Omit<Endpoint<Criterion>, 'syntax' | 'documentation'> {
  return {
    requirement: { scopes: ['person.read'] },
    editions: OTHER_EDITIONS,
    whyNoVersions: WHY_NO_VERSIONS,

    pageSize: ({ clauses }) =>
      clauses.some(({ name }) => name === 'identifier' || name === '_id') ? LIMITS.pageSize : undefined,

    sizeOf(search, page) {
      const { source, withRelatives, withContacts } = toPersonQuery(search, page);
      const each = withRelatives || withContacts ? RESOURCES_WITH_RELATIVES : 1;
      if (page.keys) return each * page.keys.length;
      if (source.by === 'name') return Math.max(each * page.count, NAME_SEARCH_SIZE);
      return each * (source.by === 'id' ? source.ids : source.numbers).length;
    },

    async search(request, search, page) {
      const { gateway } = request.context;
      const query = toPersonQuery(search, page);
      if (query.withRelatives || query.withContacts) request.require(RELATIVES_REQUIREMENT);
      const { persons, relatives, total, remaining, ...results } = await searchPersons(
        lookups,
        request.context,
        query,
      );
      const lists = numberLists(search);
      const [leading = []] = lists;
      const asked = new Set(lists.flat());
      return {
        matches: await mapInTurns(persons, (found) => toItem(found, gateway.source, query.history)),
        matchInfo: persons.map(({ person }) =>
          answeredNumbers(person.numbers.filter((each) => asked.has(each))),
        ),
        included: await mapInTurns(relatives, (relative) => relativeItem(relative, gateway.source)),
        notices: [
          ...unknownNumbers(leading, results.unknownNumbers),
          ...hiddenAsInactive(leading, results.hiddenAsInactive),
          ...(persons.some(({ person }) => person.relationsIncomplete) ? [RELATIONS_INCOMPLETE] : []),
          ...(query.source.by === 'name' ? [searchLimits(gateway.searchLimits)] : []),
        ],
        total,
        remaining,
      };
    },

    async read(request, id, { history = false, contacts }) {
      const { context } = request;
      if (contacts) request.require(RELATIVES_REQUIREMENT);
      return toItem(await readPerson(lookups, context, id, { contacts }), context.gateway.source, history);
    },
  };
}
