/** Lets a search of the audit log follow a change of identity number. */
import type { RequestContext } from '../access/request-context.js';
import { numbersKnownTo, type AuditFilter, type Searchable } from '../audit/audit-search.js';
import { Problem } from '../platform/problem.js';
import type { Lookups } from './context.js';
import { RegisterView } from './register.js';

/** The register may need a call for each number, so a longer list is searched for as it is. */
export const MOST_FOLLOWED = 100;

type Filters = readonly (readonly AuditFilter[])[];

export interface Followed {
  readonly filters: Filters;
  /** Why the filters are unchanged, and may miss records. Tell the reader. */
  readonly notFollowed?: 'register-failed' | 'too-many';
}

function numbersIn(filters: Filters, ...fields: ('subject' | 'user')[]): string[] {
  const values = filters
    .flat()
    .flatMap((filter) => (filter.by !== 'time' && fields.some((by) => by === filter.by) ? filter.value : []));
  return [...new Set(values)];
}

/** The log must stay readable while the register is down, so that failure gives `undefined`. */
async function askRegister(
  view: RegisterView,
  numbers: readonly string[],
): Promise<ReadonlyMap<string, readonly string[]> | undefined> {
  try {
    return await view.numbersOf(numbers);
  } catch (error) {
    if (error instanceof Problem && error.status > 500) return undefined;
    throw error;
  }
}

/**
 * Adds the other numbers of each person and user in the filters. The register says which those are, since an
 * organisation may have used two numbers without ever seeing them together, and a merge can be undone.
 *
 * A person is followed only if the register has answered this organisation about them. Anyone can leave a record
 * under any number by being refused, and could otherwise test whether two numbers are one stranger's. For the same
 * reason nothing is noted in the request's facts: the reading is recorded under the numbers that were sent.
 */
export async function withOtherNumbers(
  { store, lookups }: { readonly store: Searchable; readonly lookups: Lookups },
  context: RequestContext,
  organisation: string,
  filters: Filters,
): Promise<Followed> {
  const asked = numbersIn(filters, 'subject', 'user');
  if (asked.length === 0) return { filters };
  if (asked.length > MOST_FOLLOWED) return { filters, notFollowed: 'too-many' };
  await context.allowance.chargeUpTo(asked.length);
  const found = await askRegister(new RegisterView(lookups, context, 'none', { openOnly: true }), asked);
  if (found === undefined) return { filters, notFollowed: 'register-failed' };

  const renumbered = numbersIn(filters, 'subject')
    .map((number) => found.get(number) ?? [])
    .filter((numbers) => numbers.length > 1);
  const known = await numbersKnownTo(store, organisation, renumbered.flat());

  function widen(filter: AuditFilter): AuditFilter[] {
    if (filter.by !== 'subject' && filter.by !== 'user') return [filter];
    const numbers = found?.get(filter.value) ?? [];
    // Only someone who has logged in for the organisation has records as a user.
    const mayFollow = filter.by === 'user' || numbers.some((number) => known.has(number));
    const others = mayFollow ? numbers.filter((number) => number !== filter.value) : [];
    return [filter, ...others.map((value) => ({ by: filter.by, value }))];
  }
  return { filters: filters.map((anyOf) => anyOf.flatMap(widen)) };
}
