/** What a client is given from its list: a page of changes, or of members. */
import type { Caller } from '../access/caller.js';
import type { RequestContext } from '../access/request-context.js';
import type { Lookups } from '../lookup/context.js';
import { withOwnIds } from '../lookup/lasting-ids.js';
import { isRegisterWell, readMembers, type Member, type Miss } from '../lookup/members.js';
import { RegisterView } from '../lookup/register.js';
import type { DisclosedPerson } from '../person/disclosed-person.js';
import type { FoundPerson } from '../person/query.js';
import type { ChangePage } from './change-log.js';
import type { Watch } from './context.js';
import { noteGiven, type Noted } from './given.js';
import { listsOf, unreadableAmong } from './lists.js';
import { CHANGE_KINDS, type ChangeKind } from './tables.js';

export interface WatchParts {
  readonly watch: Watch;
  readonly lookups: Lookups;
}

export interface FoundMember {
  readonly found: FoundPerson;
  /** The numbers under which the list has them. There are two after a merge of two members. */
  readonly watched: readonly string[];
  readonly kinds?: readonly ChangeKind[];
}

export interface MissingMember {
  readonly number: string;
  readonly why: 'unknown' | 'unreadable';
  readonly kinds?: readonly ChangeKind[];
}

export interface Members {
  readonly found: readonly FoundMember[];
  readonly missing: readonly MissingMember[];
}

interface Fetched extends Members {
  readonly found: readonly (FoundMember & { readonly open: DisclosedPerson })[];
  readonly noted: Noted;
}

/**
 * Those who are known to be unreadable are read apart. Several in a row would be taken for an outage, and the list could
 * then never get past them.
 */
async function readPage(
  view: RegisterView,
  context: RequestContext,
  numbers: readonly string[],
  unreadable: ReadonlySet<string>,
): Promise<Map<string, Member | Miss>> {
  const usual = await readMembers(
    view,
    context,
    numbers.filter((number) => !unreadable.has(number)),
  );
  if (usual.outage) throw usual.outage;
  const again = await readMembers(view, context, [...unreadable]);
  // They may be all that the page holds, and then only the register can say whether it is down.
  if (again.outage && !(await isRegisterWell(context))) throw again.outage;
  return new Map(
    numbers.map((number) => [number, usual.byNumber.get(number) ?? again.byNumber.get(number) ?? 'failed']),
  );
}

/** Fetches members like any look-up by number. An outage fails the request, and one unreadable person does not. */
async function fetchMembers(
  { watch, lookups }: WatchParts,
  context: RequestContext<Caller>,
  listId: string,
  numbers: readonly string[],
  isPoll: boolean,
): Promise<Fetched> {
  const { facts, allowance, principal } = context;
  for (const number of numbers) facts.name(number);
  await allowance.chargeUpTo(numbers.length);
  const view = new RegisterView(lookups, context, 'none');
  const byNumber = await readPage(
    view,
    context,
    numbers,
    await unreadableAmong(watch.store.db, listId, numbers),
  );

  const given = new Map<string, DisclosedPerson | MissingMember['why']>();
  const missing: MissingMember[] = [];
  const persons = [...byNumber].flatMap(([number, outcome]) => {
    if (typeof outcome === 'string') {
      const why = outcome === 'unknown' ? outcome : 'unreadable';
      if (why === 'unknown') facts.unknown.add(number);
      missing.push({ number, why });
      given.set(number, why);
      return [];
    }
    if (given.has(number)) return [];
    for (const each of outcome.open.numbers) given.set(each, outcome.open);
    return outcome;
  });
  const identified = await withOwnIds({ ids: lookups.ids, view }, persons);
  const noted = await noteGiven(watch, [listId], given, { isPoll });
  // A client can keep one copy of a person for several lists.
  const others = (await listsOf(watch.store.db, principal)).flatMap(({ id }) => (id === listId ? [] : id));
  await noteGiven(watch, others, new Map([...given].filter(([, seen]) => typeof seen !== 'string')));
  const found = identified.map(({ ownId: id, person, open }) => ({
    found: { id, person },
    open,
    watched: person.numbers.filter((number) => noted.watched.has(number) || byNumber.has(number)),
  }));
  return { found, missing, noted };
}

export function giveMembers(
  parts: WatchParts,
  context: RequestContext<Caller>,
  listId: string,
  numbers: readonly string[],
): Promise<Members> {
  return fetchMembers(parts, context, listId, numbers, false);
}

function kindsToTell(kinds: readonly ChangeKind[], shielded = false): ChangeKind[] {
  // A move that was logged before the shielding began is not told after it.
  const told = CHANGE_KINDS.filter((kind) => kinds.includes(kind) && !(shielded && kind === 'address'));
  return told.length > 0 ? told : ['other'];
}

/** `end` is where the next poll begins. */
export async function giveChanges(
  parts: WatchParts,
  context: RequestContext<Caller>,
  listId: string,
  page: ChangePage,
): Promise<Members & { readonly end: number }> {
  const numbers = page.changes.map(({ number }) => number);
  const { found, missing, noted } = await fetchMembers(parts, context, listId, numbers, true);
  const logged = new Map(page.changes.map(({ number, kinds }) => [number, kinds]));
  const seenNow = new Map(noted.updates.map(({ member, kinds }) => [member.number, kinds]));
  const kindsOf = (number: string): ChangeKind[] => [
    ...(logged.get(number) ?? []),
    ...(seenNow.get(number) ?? []),
  ];
  // What this reading found is in this answer, so it need not come again, unless other changes lie between.
  const span = noted.spans.get(listId);
  return {
    found: found.map(({ open, ...member }) => ({
      ...member,
      kinds: kindsToTell(member.watched.flatMap(kindsOf), open.shielded),
    })),
    // Nobody knows whether a person who cannot be read is shielded by now.
    missing: missing.map((member) => ({ ...member, kinds: kindsToTell(kindsOf(member.number), true) })),
    end: span?.from === page.end ? span.to : page.end,
  };
}
