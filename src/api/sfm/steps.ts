/** Reads what a request wants changed. A create or update is one step, and a transaction has one for each entry. */
import { parseParameters } from '../../fhir/rest/body.js';
import { readPreconditions, type SentPreconditions, type Versions } from '../../fhir/rest/preconditions.js';
import { withinEntry, type TransactionEntry } from '../../fhir/rest/transaction.js';
import type { Parameters } from '../../fhir/search/parse.js';
import { checkId } from '../../fhir/search/values.js';
import { Problem } from '../../platform/problem.js';
import { readCondition, type Condition } from './conditions.js';
import type { Provisioning } from './context.js';
import { readIncoming, type Incoming } from './incoming.js';
import { SFM_TYPES, type SfmType } from './resources.js';

export interface Step {
  readonly method: 'POST' | 'PUT';
  readonly type: SfmType;
  readonly incoming: Incoming;
  /** An update has either of these two. A create can have a condition. */
  readonly id?: string;
  readonly condition?: Condition;
  readonly ifMatch?: Versions;
  readonly ifNoneMatch?: Versions;
  readonly ifUnmodifiedSince?: number;
  /** Where it stands in a transaction, and what the other entries call it. */
  readonly entry?: Pick<TransactionEntry, 'path' | 'fullUrl'>;
}

export interface SentStep extends Pick<Step, 'method' | 'type' | 'id'> {
  /** The search of a conditional update. */
  readonly query?: Parameters;
  readonly preconditions: SentPreconditions;
  readonly resource: unknown;
}

/** Clients differ in whether they put the type, or the whole URL, before the search. */
function searchIn(ifNoneExist: string, type: SfmType): Parameters {
  const [, before, search = ifNoneExist] = /^([^?=]*)\?(.*)$/s.exec(ifNoneExist) ?? [];
  if (!before || before === type || before.endsWith(`/${type}`)) return parseParameters(search);
  throw new Problem('condition-invalid', `If-None-Exist must be a search for ${type}.`);
}

export function readStep(provisioning: Provisioning, sent: SentStep): Step {
  const { method, type, id, query } = sent;
  const { ifNoneExist, ...onVersion } = readPreconditions(method, sent.preconditions);
  const search = ifNoneExist === undefined ? query : searchIn(ifNoneExist, type);
  const condition = search && readCondition(provisioning, type, search);
  const incoming = readIncoming(sent.resource, type, provisioning.numbers);
  if (id !== undefined && incoming.resource.id !== id)
    throw new Problem('id-mismatch', `${type}.id must be given, and be the id in the path.`);
  return { method, type, incoming, id, condition, ...onVersion };
}

function readUrl({ method, url }: TransactionEntry, base: string): Pick<SentStep, 'type' | 'id' | 'query'> {
  const relative = url.startsWith(`${base}/`) ? url.slice(base.length) : url;
  const [, name, id, query] = /^\/?(\w+)(?:\/([^/?]+)|\?(.*))?$/s.exec(relative) ?? [];
  const type = SFM_TYPES.find((each) => each === name);
  if (type === undefined || (method === 'PUT') !== ((id ?? query) !== undefined))
    throw new Problem(
      'entry-url',
      `request.url must be Type for a POST, and Type/id or Type?search for a PUT. The types are ${SFM_TYPES.join(', ')}.`,
    );
  return {
    type,
    id: id && checkId(id, 'The id in request.url'),
    query: query === undefined ? undefined : parseParameters(query),
  };
}

export function readEntry(provisioning: Provisioning, entry: TransactionEntry): Step {
  try {
    return { ...readStep(provisioning, { ...entry, ...readUrl(entry, provisioning.base) }), entry };
  } catch (error) {
    throw withinEntry(error, entry.path);
  }
}

/** Runs work for a step, and places its faults in the step's entry. */
export function forStep<Result>({ entry }: Step, work: () => Promise<Result>): Promise<Result> {
  return work().catch((error: unknown) => {
    throw withinEntry(error, entry?.path);
  });
}
