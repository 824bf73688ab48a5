/** `$changes`: the members who have changed since a resume link was given. */
import type { BundleLink } from 'fhir/r4.js';
import type { Operation } from '../../fhir/rest/endpoint.js';
import { idOf } from '../../fhir/rest/interactions.js';
import type { Notice } from '../../fhir/rest/outcome.js';
import { CURSOR } from '../../fhir/rest/paging.js';
import type { Parameters } from '../../fhir/search/parse.js';
import { badValue, isId } from '../../fhir/search/values.js';
import { OWN } from '../../fhir/urls.js';
import type { Db } from '../../platform/database/tables.js';
import { LIMITS } from '../../platform/limits.js';
import { Problem } from '../../platform/problem.js';
import { bookmarkAt, changesAfter, positionOf } from '../../watch/change-log.js';
import { notePolled } from '../../watch/erasure.js';
import { requireList } from '../../watch/lists.js';
import { giveChanges, type WatchParts } from '../../watch/poll.js';
import { isDelayed } from '../../watch/status.js';
import type { ApiTypes } from '../endpoint.js';
import { patientItem } from '../patient/item.js';
import { personItem } from '../person/item.js';
import type { ToItem } from '../person/read-and-search.js';
import { requireFeed } from './access.js';
import { memberEntries } from './members.js';

const USUAL_COUNT = 100;

const PARAMETERS = [
  { name: '_type', description: '`Person`, which is the default, or `Patient`.' },
  {
    name: '_count',
    description: `Members on a page, up to ${LIMITS.pageSize}. The default is ${USUAL_COUNT}.`,
  },
  { name: CURSOR, description: 'From a resume or next link. Without it, every member comes.' },
];
const NAMES = [...PARAMETERS.map(({ name }) => name), '_format', '_pretty'];

const DELAYED: Notice = {
  reason: 'changes-delayed',
  text: 'The service is behind the register, so there may be changes that it cannot tell yet. Look a person up before you rely on their address.',
};

function readParameters(query: Parameters): { toItem: ToItem; count: number; bookmark?: string } {
  const values = new Map<string, string>();
  for (const [name, value] of query) {
    if (!NAMES.includes(name))
      throw new Problem(
        'parameter-unsupported',
        `$changes takes only these parameters: ${NAMES.join(', ')}.`,
      );
    if ((values.get(name) ?? value) !== value)
      throw badValue({ label: name }, 'is given twice, with different values.');
    values.set(name, value);
  }
  const type = values.get('_type') ?? 'Person';
  if (type !== 'Person' && type !== 'Patient')
    throw badValue({ label: '_type' }, 'must be Person or Patient.');
  const count = values.get('_count') ?? String(USUAL_COUNT);
  if (!/^[1-9]\d{0,18}$/.test(count))
    throw badValue({ label: '_count' }, 'must be a whole number, 1 or more.');
  return {
    toItem: type === 'Person' ? personItem : patientItem,
    count: Math.min(Number(count), LIMITS.pageSize),
    bookmark: values.get(CURSOR),
  };
}

async function resumeAt(db: Db, listId: string, bookmark: string | undefined): Promise<number> {
  if (bookmark === undefined) return 0;
  const position = isId(bookmark) ? await positionOf(db, listId, bookmark) : undefined;
  if (position !== undefined) return position;
  throw new Problem(
    'resume-link-unknown',
    'This list does not know the link: it is very old, or the database has been restored from a backup. Send your members to $add again, and call $changes without _cursor to get them all.',
  );
}

/** `base` is the API's public URL. */
export function changesOperation(parts: WatchParts, base: string): Operation<ApiTypes> {
  const { watch } = parts;
  const { db } = watch.store;
  return {
    name: 'changes',
    level: 'instance',
    method: 'GET',
    definition: `${OWN}OperationDefinition/list-changes`,
    documentation:
      'The members who have changed, as the caller may see them now. Follow the resume link next time.',
    parameters: PARAMETERS,
    payload: { givesBundleOf: ['Person', 'Patient'] },
    async invoke(request) {
      const { context, query } = request;
      requireFeed(context.gateway);
      const { toItem, count, bookmark } = readParameters(query);
      const list = await requireList(db, context.principal, idOf(request));
      const position = await resumeAt(db, list.id, bookmark);
      await notePolled(db, list);
      // This is read before the changes, so that no answer claims to be newer than they are.
      const delay = (await isDelayed(watch, list)) ? [DELAYED] : [];
      const page = await changesAfter(db, list.id, position, count);

      function link(relation: string, cursor: string | undefined): BundleLink {
        const parameters = new URLSearchParams(query.map(([name, value]): [string, string] => [name, value]));
        if (cursor !== undefined) parameters.set(CURSOR, cursor);
        const search = parameters.size > 0 ? `?${parameters.toString()}` : '';
        return { relation, url: `${base}/List/${list.id}/$changes${search}` };
      }

      if (page.changes.length === 0) {
        context.facts.tellsNothing = true;
        return { matches: [], notices: delay, links: [link('self', bookmark), link('resume', bookmark)] };
      }
      await request.makeRoomFor(page.changes.length);
      const { end, ...members } = await giveChanges(parts, context, list.id, page);
      const entries = await memberEntries(members, toItem, context.gateway.source);
      const next = await bookmarkAt(db, list.id, end);
      return {
        ...entries,
        notices: [...delay, ...entries.notices],
        links: [link('self', bookmark), link('resume', next), ...(page.more ? [link('next', next)] : [])],
      };
    },
  };
}
