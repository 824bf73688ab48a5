/** `$add` and `$remove`. */
import type { Operation } from '../../fhir/rest/endpoint.js';
import { outcomeOfNotices, type Notice } from '../../fhir/rest/outcome.js';
import { idOf } from '../../fhir/rest/interactions.js';
import { OWN } from '../../fhir/urls.js';
import type { Lookups } from '../../lookup/context.js';
import { retiredAmong } from '../../lookup/lasting-ids.js';
import { RegisterView } from '../../lookup/register.js';
import type { NumberRules } from '../../person/identity-number.js';
import { addMembers, lockedList, removeMembers, requireList } from '../../watch/lists.js';
import type { WatchParts } from '../../watch/poll.js';
import type { ApiTypes, CallerContext } from '../endpoint.js';
import { requireFeed } from './access.js';
import { labelOf, readEntries, type Entry } from './incoming.js';

const ACTIONS = {
  add: { done: 'added', apply: addMembers, documentation: 'Adds the entries of a List to this watch list.' },
  remove: {
    done: 'removed',
    apply: removeMembers,
    documentation: 'Removes the entries of a List from this watch list.',
  },
} as const;

type Action = keyof typeof ACTIONS;

/** The numbers that the entries stand for, and a notice for each entry that stands for none. */
async function resolve(
  lookups: Lookups,
  context: CallerContext,
  action: Action,
  entries: readonly Entry[],
): Promise<{ numbers: string[]; skipped: Notice[] }> {
  const ids = entries.flatMap((entry) => ('id' in entry ? entry.id : []));
  const stored = await lookups.ids.personsById(ids);
  const view = new RegisterView(lookups, context, 'none');
  const retired = new Set(await retiredAmong({ ids: lookups.ids, view }, ids));

  function numbersOf(entry: Entry, label: string): readonly string[] | string {
    if (!('id' in entry)) return 'fault' in entry ? entry.fault : [entry.number];
    const numbers = stored.get(entry.id)?.numbers;
    if (numbers === undefined) return `${label} has an id that no person has. Send the number instead.`;
    // A person is watched under the id's first number. The later ones of a retired id may be someone else's.
    if (!retired.has(entry.id)) return action === 'add' ? numbers.slice(0, 1) : numbers;
    return action === 'remove' ? numbers.slice(0, 1) : `${label} has a retired id. Send the number instead.`;
  }

  const numbers: string[] = [];
  const skipped: Notice[] = [];
  for (const [index, entry] of entries.entries()) {
    const found = numbersOf(entry, labelOf(index));
    if (typeof found !== 'string') numbers.push(...found);
    else skipped.push({ reason: 'entry-skipped', text: found, path: `List.entry[${index}]` });
  }
  return { numbers, skipped };
}

export function membershipOperation(
  { watch, lookups }: WatchParts,
  rules: NumberRules,
  action: Action,
): Operation<ApiTypes> {
  const { done, apply, documentation } = ACTIONS[action];
  return {
    name: action,
    level: 'instance',
    method: 'POST',
    definition: `${OWN}OperationDefinition/list-${action}`,
    documentation,
    payload: { takes: ['List'], gives: ['OperationOutcome'] },
    async invoke(request) {
      const { context } = request;
      const { principal, facts, allowance } = context;
      const id = idOf(request);
      if (action === 'add') requireFeed(context.gateway);
      const entries = readEntries(await request.body(), rules);
      for (const entry of entries) if ('number' in entry) facts.name(entry.number);
      await requireList(watch.store.db, principal, id);
      await request.makeRoomFor(entries.length);
      await allowance.chargeUpTo(entries.length);
      const { numbers, skipped } = await resolve(lookups, context, action, entries);
      // A number that was skipped, or stood elsewhere in the body, must not be recorded as added or removed.
      facts.named.clear();
      for (const number of numbers) facts.name(number);
      facts.defaultReason = `watch-${done}`;

      return async (trx) => {
        const { count, size } = await apply(trx, await lockedList(watch, trx, principal, id), numbers);
        const text = `Members ${done}: ${count}. Entries skipped: ${skipped.length}. Members now: ${size}.`;
        const resource = outcomeOfNotices([{ reason: 'list-changed', text }, ...skipped]);
        return {
          item: { resource, describe: () => ({ reason: 'watch-list-changed', reference: `List/${id}` }) },
        };
      };
    },
  };
}
