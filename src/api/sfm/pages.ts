/** Finding and fetching in bounded memory: a resource can be a megabyte, and an instance can hold very many. */
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Clause } from '../../fhir/search/parse.js';
import { Problem } from '../../platform/problem.js';
import { listed, type Filter, type ResourceRow, type Instance, type Listed } from './instance.js';
import { searchedLengths, type SfmType, type Stored } from './resources.js';
import type { SfmCriterion } from './search-parameters.js';

const MOST_CHARACTERS = 2 * 1024 * 1024;
const SCANNED_AT_ONCE = 500;
const LONGEST_TURN_MS = 10;
/** No other request is served while one resource is tested. This is five typed words against the longest name. */
const MOST_COST_OF_A_TEST = 250_000;

/** `anchor` is where the page before ended. Unlike an offset, it skips and repeats nothing when resources change. */
export interface PageWanted {
  readonly count: number;
  readonly anchor?: number;
}

export interface ResourcePage {
  readonly matches: readonly Stored[];
  readonly total?: number;
  readonly more: boolean;
  readonly anchor?: number;
}

/** As many of the first versions as may be in memory at once, and at least one. */
export function loadFirst(instance: Instance, versions: readonly Listed[]): Promise<Stored[]> {
  let characters = 0;
  const fitting = versions.filter(
    ({ size }, index) => (characters += size) <= MOST_CHARACTERS || index === 0,
  );
  return instance.load(fitting.map(({ path }) => path));
}

/** Each resource that passes the filter, oldest first. */
export async function* scan(
  instance: Instance,
  type: SfmType,
  filter: Filter,
  start = 0,
): AsyncGenerator<{ row: ResourceRow; resource: Stored }> {
  let after = start;
  let turnStart = performance.now();
  for (;;) {
    const rows = await instance.rows(type, filter, { after, limit: SCANNED_AT_ONCE });
    if (rows.length === 0) return;
    const resources = await loadFirst(instance, rows.map(listed));
    for (const [index, row] of rows.entries()) {
      const resource = resources[index];
      if (resource === undefined) break;
      yield { row, resource };
      after = row.seq;
      // Matching runs on the thread that answers, so a long stretch of it gives way to other requests.
      if (performance.now() - turnStart < LONGEST_TURN_MS) continue;
      await letOthersRun();
      turnStart = performance.now();
    }
  }
}

/** What the database is asked for, and the test that is left for what it finds, if one is. */
export interface Plan {
  readonly filter: Filter;
  readonly matches?: (resource: Stored) => boolean;
  /** The most that `matches` can cost: the typed words times the characters that each is looked for in. */
  readonly costOf?: (resource: Stored) => number;
}

/** The index of names is `whole` when it has every word, and `partial` when it has oversized resources. */
export type NameIndexState = 'whole' | 'partial' | 'unused';

function costOfTests(criteria: readonly SfmCriterion[]): Plan['costOf'] {
  const efforts = new Map<string, number>();
  for (const [element, each] of criteria.flatMap(({ effort = {} }) => Object.entries(effort)))
    efforts.set(element, (efforts.get(element) ?? 0) + each);
  return (resource) =>
    searchedLengths(resource).reduce(
      (sum, [element, length]) => sum + length * (efforts.get(element) ?? 0),
      0,
    );
}

export function planOf(clauses: readonly Clause<SfmCriterion>[], index: NameIndexState): Plan {
  const listsOf = <Value>(
    pick: (criterion: SfmCriterion) => Value | readonly Value[] | undefined,
    among = clauses,
  ): Value[][] =>
    among.map(({ anyOf }) => anyOf.flatMap((each) => pick(each) ?? [])).filter((list) => list.length > 0);
  const filter = {
    terms: listsOf<string>(({ terms }) => terms),
    active: listsOf(({ active }) => active),
    names: index === 'unused' ? [] : listsOf(({ name }) => name),
  };
  const undecided = clauses.filter(
    ({ anyOf }) => index !== 'whole' || !anyOf.every(({ name }) => name?.decides),
  );
  const tests = listsOf(({ matches }) => matches, undecided);
  if (tests.length === 0) return { filter };
  return {
    filter,
    matches: (resource) => tests.every((anyOf) => anyOf.some((test) => test(resource))),
    costOf: costOfTests(undecided.flatMap(({ anyOf }) => anyOf)),
  };
}

export async function findPage(
  instance: Instance,
  type: SfmType,
  { filter, matches: isMatch, costOf }: Plan,
  { count, anchor = 0 }: PageWanted,
  withTotal: boolean,
): Promise<ResourcePage> {
  // One more than the page holds tells whether another follows.
  let rows: ResourceRow[] = [];
  let total = 0;
  if (isMatch === undefined) {
    rows = await instance.rows(type, filter, { after: anchor, limit: count + 1 });
    const hasAll = anchor === 0 && rows.length <= count;
    if (withTotal) total = hasAll ? rows.length : await instance.count(type, filter);
  } else {
    for await (const { row, resource } of scan(instance, type, filter, withTotal ? 0 : anchor)) {
      if ((costOf?.(resource) ?? 0) > MOST_COST_OF_A_TEST)
        throw new Problem(
          'too-many-values',
          `${type}/${row.id} has too much text to be compared with so many words and values. Search with fewer.`,
        );
      if (!isMatch(resource)) continue;
      total++;
      if (row.seq > anchor && rows.length <= count) rows.push(row);
      if (rows.length > count && !withTotal) break;
    }
  }

  const matches = await loadFirst(instance, rows.slice(0, count).map(listed));
  return {
    matches,
    total: withTotal ? total : undefined,
    more: rows.length > matches.length,
    anchor: rows[matches.length - 1]?.seq,
  };
}
