import { r4Parameter, type SearchSyntax } from '../../fhir/search/declaration.js';
import { readId, readString } from '../../fhir/search/values.js';
import type { NumberRules } from '../../person/identity-number.js';
import { eraseList } from '../../watch/erasure.js';
import { createList, listsOf, requireList } from '../../watch/lists.js';
import type { WatchParts } from '../../watch/poll.js';
import type { ListRow } from '../../watch/tables.js';
import type { Endpoint } from '../endpoint.js';
import { requireFeed, WATCH_REQUIREMENT } from './access.js';
import { changesOperation } from './changes.js';
import { readTitle } from './incoming.js';
import { listItem } from './item.js';
import { membershipOperation } from './membership.js';

type Criterion = (list: ListRow) => boolean;

const LIST_READ = 'watch-list-read';

/** FHIR compares strings without case or accents. */
const folded = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

const SYNTAX: SearchSyntax<Criterion> = {
  type: 'List',
  parameters: [
    {
      name: '_id',
      type: 'token',
      definition: r4Parameter('Resource-id'),
      documentation: 'An id from an earlier answer.',
      read(value) {
        const id = readId(value);
        return (list) => list.id === id;
      },
    },
    {
      name: 'title',
      type: 'string',
      modifiers: ['exact'],
      definition: r4Parameter('List-title'),
      documentation: 'The start of the title.',
      read(value) {
        const text = readString(value);
        if (value.modifier === 'exact') return ({ title }) => title?.normalize('NFC') === text;
        return ({ title }) => folded(title ?? '').startsWith(folded(text));
      },
    },
  ],
  subset: { summary: ['title', 'date'], always: ['status', 'mode'] },
};

/** `base` is the API's public URL. */
export function listEndpoint(
  parts: WatchParts & { readonly numbers: NumberRules },
  base: string,
): Endpoint<Criterion> {
  const { watch, numbers } = parts;
  const { db } = watch.store;
  return {
    syntax: SYNTAX,
    documentation:
      "Watch lists: the persons whose changes a client wants to be told of. A list is its maker's alone.",
    requirement: WATCH_REQUIREMENT,
    elements: { always: ['id', 'status', 'mode'], sometimes: ['extension', 'title', 'date'] },
    operations: [
      membershipOperation(parts, numbers, 'add'),
      membershipOperation(parts, numbers, 'remove'),
      changesOperation(parts, base),
    ],

    async search({ context: { principal, facts } }, { clauses }, { offset, count }) {
      facts.defaultReason = LIST_READ;
      const lists = (await listsOf(db, principal)).filter((list) =>
        clauses.every(({ anyOf }) => anyOf.some((matches) => matches(list))),
      );
      const matches = lists.slice(offset, offset + count).map((list) => listItem(list, LIST_READ));
      return { matches, total: lists.length, more: offset + count < lists.length };
    },

    read: async ({ context }, id) => listItem(await requireList(db, context.principal, id), LIST_READ),

    async create(request) {
      const { principal, gateway } = request.context;
      requireFeed(gateway);
      const title = readTitle(await request.body());
      return async (trx) => ({
        item: listItem(await createList(watch, trx, principal, title), 'watch-list-created'),
      });
    },

    delete: ({ context }, id) =>
      Promise.resolve(async (trx) => ({
        changed: [listItem(await eraseList(watch, trx, context.principal, id), 'watch-list-erased')],
      })),
  };
}
