/** `_list` on Person and Patient: the members of a watch list, page by page. */
import type { SearchResult } from '../../fhir/rest/bundle.js';
import type { PageRequest } from '../../fhir/rest/paging.js';
import type { SearchParameter } from '../../fhir/search/declaration.js';
import type { ParsedSearch } from '../../fhir/search/parse.js';
import { readReference } from '../../fhir/search/values.js';
import { OWN } from '../../fhir/urls.js';
import type { Item } from '../../lookup/release.js';
import { Problem } from '../../platform/problem.js';
import { membersAfter, requireList } from '../../watch/lists.js';
import { giveMembers, type WatchParts } from '../../watch/poll.js';
import type { ApiRequest, Endpoint } from '../endpoint.js';
import type { ToItem } from '../person/read-and-search.js';
import { WATCH_REQUIREMENT } from './access.js';
import { memberEntries } from './members.js';

const LIST = '_list';
const USUAL_COUNT = 100;

const parameter: SearchParameter<string> = {
  name: LIST,
  type: 'reference',
  definition: `${OWN}SearchParameter/list-members`,
  documentation: 'The id of a watch list. It gives every member, stands alone, and needs person.watch.',
  read: (value) => readReference(value, ['List']).id,
};

function hasList({ clauses }: ParsedSearch<unknown>): boolean {
  return clauses.some(({ name }) => name === LIST);
}

/** A list is read a page at a time, so nothing can be matched or sorted across it. */
function listIdIn({ clauses, controls }: ParsedSearch<unknown>): string {
  const [id, ...others] = clauses.flatMap(({ anyOf }) => anyOf);
  const { sort, revIncludes, history, contacts } = controls;
  if (typeof id === 'string' && others.length === 0 && !sort && !revIncludes && !history && !contacts)
    return id;
  throw new Problem(
    'parameter-unsupported',
    '_list takes one id, and beside it only _count, _elements and _summary. Search by identifier for more.',
  );
}

async function searchList(
  parts: WatchParts,
  request: ApiRequest,
  id: string,
  { count, anchor }: PageRequest,
  toItem: ToItem,
): Promise<SearchResult<Item>> {
  const { context } = request;
  const { db } = parts.watch.store;
  request.require(WATCH_REQUIREMENT);
  const list = await requireList(db, context.principal, id);
  // The size counts numbers, and two can be one person. So it is the total only when nothing else is asked for.
  if (count === 0) return { matches: [], total: list.size };
  const after = anchor === undefined ? '' : String(anchor).padStart(11, '0');
  const ahead = await membersAfter(db, id, after, count + 1);
  const numbers = ahead.slice(0, count);
  const members = await giveMembers(parts, context, id, numbers);
  return {
    ...(await memberEntries(members, toItem, context.gateway.source)),
    more: ahead.length > count,
    anchor: Number(numbers.at(-1) ?? 0),
  };
}

/** The same endpoint, with `_list` among its parameters. */
export function withListParameter(
  parts: WatchParts,
  endpoint: Endpoint<unknown>,
  toItem: ToItem,
): Endpoint<unknown> {
  return {
    ...endpoint,
    syntax: { ...endpoint.syntax, parameters: [...endpoint.syntax.parameters, parameter] },
    pageSize: (search) => (hasList(search) ? USUAL_COUNT : endpoint.pageSize?.(search)),
    sizeOf: (search, page) => (hasList(search) ? page.count : endpoint.sizeOf?.(search, page)),
    search: (request, search, page) =>
      hasList(search)
        ? searchList(parts, request, listIdIn(search), page, toItem)
        : endpoint.search(request, search, page),
  };
}
