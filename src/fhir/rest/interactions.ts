/** FHIR's interactions, the same for every resource type. Each turns what an endpoint returns into a draft. */
import type { BundleLink, FhirResource } from 'fhir/r4.js';
import type { Cursors } from '../../platform/database/cursors.js';
import { Problem } from '../../platform/problem.js';
import type { Control, Controls } from '../search/controls.js';
import type { Parser } from '../search/parse.js';
import { subsetOf } from '../search/subset.js';
import { checkId } from '../search/values.js';
import { etagOf, historyBundle, searchset, type SearchResult } from './bundle.js';
import type { Change, Draft } from './draft.js';
import type { Endpoint, Operation, Written } from './endpoint.js';
import { isLenient, startPaging, type Position } from './paging.js';
import { isAmong, isCached, readVersions, staleVersion } from './preconditions.js';
import { appliedHeader, outcomeOfChange, returnPreferenceOf, versionedPathOf } from './prefer-return.js';
import type { FhirRequest, GuardTypes, Reply } from './route.js';

/** One endpoint under one base URL. */
export interface Mounted<T extends GuardTypes> {
  readonly endpoint: Endpoint<T>;
  /** The public URL of its API, in this edition. */
  readonly base: string;
  readonly parser: Parser<unknown>;
  readonly cursors: Cursors<Position>;
}

type Answer<T extends GuardTypes> = Draft<T['item'], Reply>;

const USUAL_PAGE_SIZE = 20;

export const appliesToRead = (control: Control): boolean => control.onRead === true;
export const appliesToHistory = ({ name }: Control): boolean => name === '_count';

export function idOf({ path }: Pick<FhirRequest, 'path'>): string {
  return checkId(path.id ?? '', 'The id in the path');
}

function versionHeaders(resource: FhirResource | undefined): Record<string, string> | undefined {
  const ETag = resource && etagOf(resource);
  const lastUpdated = resource?.meta?.lastUpdated;
  return ETag && lastUpdated ? { ETag, 'Last-Modified': new Date(lastUpdated).toUTCString() } : undefined;
}

function searchsetDraft<Item>(
  base: string,
  result: SearchResult<Item>,
  links: BundleLink[],
): Draft<Item, Reply> {
  const { matches, matchInfo, included = [], notices, total } = result;
  return {
    items: [...matches, ...included],
    total,
    finish(sent) {
      const resources = { matches: sent.slice(0, matches.length), included: sent.slice(matches.length) };
      return { resource: searchset(base, { ...resources, matchInfo, notices, total }, links) };
    },
  };
}

function writtenDraft<Item>({ item, changed }: Written<Item>): Draft<Item, Reply> {
  return {
    items: item === undefined ? [] : [item],
    changed,
    finish: ([resource]) => (resource ? { resource, headers: versionHeaders(resource) } : { status: 204 }),
  };
}

export async function search<T extends GuardTypes>(
  { endpoint, base, parser, cursors }: Mounted<T>,
  request: FhirRequest<T>,
): Promise<Answer<T>> {
  const paging = await startPaging(cursors, request, `${base}/${endpoint.syntax.type}`);
  const parsed = parser.search(paging.position.parameters, paging.position);
  const { clauses, controls, controlParameters } = parsed;
  // The audit log gets a parameter's name once for a single value, and twice for a list.
  request.noteCriteria(clauses.flatMap(({ name, anyOf }) => anyOf.slice(0, 2).map(() => name)));

  const count =
    controls.summary === 'count' ? 0 : (controls.count ?? endpoint.pageSize?.(parsed) ?? USUAL_PAGE_SIZE);
  const { result, links } = await paging.page(count, controlParameters, async (page) => {
    const longestList = Math.max(0, ...clauses.map(({ anyOf }) => anyOf.length));
    const size = endpoint.sizeOf?.(parsed, page) ?? page.keys?.length ?? count;
    // A list that only narrows the search is work too: the first page records everyone in it.
    await request.makeRoomFor(page.keys ? size : Math.max(size, longestList));
    return endpoint.search(request, parsed, page);
  });
  const notices = [...parsed.notices, ...(result.notices ?? [])];
  const total = controls.total === 'none' && count > 0 ? undefined : result.total;
  return {
    ...searchsetDraft(base, { ...result, notices, total }, links),
    trim: (resource, index) =>
      index < result.matches.length ? subsetOf(resource, controls, endpoint.syntax.subset) : resource,
  };
}

/** Conditions on a time are passed over: two versions can be from the same second, and the whole answer is never wrong. */
function replyToRead(
  { headers: sent }: Pick<FhirRequest, 'headers'>,
  resource: FhirResource | undefined,
): Reply {
  const headers = versionHeaders(resource);
  const version = resource?.meta?.versionId;
  if (resource === undefined || version === undefined) return { resource, headers };
  if (!isAmong(readVersions(sent['if-match'], 'If-Match') ?? '*', version))
    throw staleVersion(resource.resourceType, version);
  return isCached(sent['if-none-match'], version) ? { status: 304, headers } : { resource, headers };
}

export async function read<T extends GuardTypes>(
  { endpoint, parser }: Mounted<T>,
  request: FhirRequest<T>,
  fetch: (controls: Controls) => Promise<T['item']>,
): Promise<Answer<T>> {
  const { controls } = parser.controls(request.query, { lenient: isLenient(request) }, appliesToRead);
  if (controls.summary === 'count')
    throw new Problem('parameter-value', '_summary=count is for searches. Use true, text, data or false.');
  return {
    items: [await fetch(controls)],
    finish: ([resource]) => replyToRead(request, resource),
    trim: (resource) => subsetOf(resource, controls, endpoint.syntax.subset),
  };
}

export async function history<T extends GuardTypes>(
  { endpoint, base, parser, cursors }: Mounted<T>,
  request: FhirRequest<T>,
  versions: NonNullable<Endpoint<T>['history']>,
): Promise<Answer<T>> {
  const id = idOf(request);
  const paging = await startPaging(cursors, request, `${base}/${endpoint.syntax.type}/${id}/_history`);
  const { controls, controlParameters } = parser.controls(
    paging.position.parameters,
    paging.position,
    appliesToHistory,
  );
  const count = controls.count ?? USUAL_PAGE_SIZE;
  await request.makeRoomFor(count);
  const { result, links } = await paging.page(count, controlParameters, (page) =>
    versions(request, id, page),
  );
  const { matches: items, total } = result;
  return {
    items,
    total,
    finish: (matches) => ({ resource: historyBundle(base, { matches, total }, links) }),
  };
}

/** Create, update and delete. `status` is for a change that has a resource to answer with. */
export async function write<T extends GuardTypes>(
  { base, parser }: Mounted<T>,
  request: FhirRequest<T>,
  status: number,
  prepare: () => Promise<Change<Written<T['item']>>>,
): Promise<Change<Answer<T>>> {
  parser.controls(request.query, { lenient: isLenient(request) }, () => false);
  const change = await prepare();
  const preference = returnPreferenceOf(request);
  return async (trx) => {
    const written = await change(trx);
    const finish = ([resource]: readonly FhirResource[]): Reply => {
      if (resource === undefined) return { status: 204 };
      const bodies = {
        minimal: undefined,
        representation: resource,
        OperationOutcome: outcomeOfChange(resource),
      };
      const Location = `${base}/${versionedPathOf(resource)}`;
      return {
        status: written.status ?? status,
        resource: bodies[preference ?? 'representation'],
        headers: { ...versionHeaders(resource), ...appliedHeader(preference), Location },
      };
    };
    return { ...writtenDraft(written), finish };
  };
}

export async function invoke<T extends GuardTypes>(
  { endpoint, base }: Mounted<T>,
  request: FhirRequest<T>,
  operation: Operation<T>,
): Promise<Answer<T> | Change<Answer<T>>> {
  const target = operation.level === 'instance' ? `/${idOf(request)}` : '';
  const result = await operation.invoke(request);
  if (typeof result === 'function') return async (trx) => writtenDraft(await result(trx));
  if (!('matches' in result)) return writtenDraft(result);
  const url = `${base}/${endpoint.syntax.type}${target}/$${operation.name}`;
  return searchsetDraft(base, result, result.links ?? [{ relation: 'self', url }]);
}
