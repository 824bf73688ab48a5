/** A Bundle of creates and updates, of which all or none are made: https://hl7.org/fhir/R4/http.html#transaction */
import type { Bundle, BundleEntry, FhirResource } from 'fhir/r4.js';
import { Problem } from '../../platform/problem.js';
import { isJsonObject } from '../editions/element-names.js';
import { nonEmpty } from '../optional.js';
import { isFormatting } from '../search/parse.js';
import { faultAt } from '../validation/faults.js';
import { validateResource } from '../validation/validate.js';
import { etagOf } from './bundle.js';
import type { FhirApi, Transaction } from './endpoint.js';
import type { SentPreconditions } from './preconditions.js';
import {
  appliedHeader,
  outcomeOfChange,
  returnPreferenceOf,
  versionedPathOf,
  type ReturnPreference,
} from './prefer-return.js';
import type { GuardedRoute, GuardTypes } from './route.js';

/** On SQLite, every other write waits while a transaction is stored. */
export const MOST_ENTRIES = 100;

export interface TransactionEntry {
  /** Such as `Bundle.entry[0]`. */
  readonly path: string;
  readonly fullUrl?: string;
  readonly method: 'POST' | 'PUT';
  /** Relative to the API. */
  readonly url: string;
  readonly preconditions: SentPreconditions;
  /** Not yet validated. */
  readonly resource: unknown;
}

/** The same problem, with each fault placed in the entry. One that is not the entry's fault is left as it is. */
export function withinEntry(error: unknown, path: string | undefined): unknown {
  if (path === undefined || !(error instanceof Problem) || error.status >= 500) return error;
  const faults = (error.options.faults ?? [{ text: error.message }]).map((fault) => ({
    ...fault,
    path: fault.path?.replace(/^\w+/, `${path}.resource`) ?? path,
    text: `${path}: ${fault.text}`,
  }));
  return new Problem(error.reason, `${path}: ${error.message}`, { ...error.options, faults });
}

function entryOf({ fullUrl, request }: BundleEntry, resource: unknown, path: string): TransactionEntry {
  if (request === undefined) throw faultAt('resource-invalid', `${path}.request`, 'is required (bdl-3).');
  const { method, url, ifMatch, ifNoneMatch, ifNoneExist, ifModifiedSince } = request;
  if (method !== 'POST' && method !== 'PUT')
    throw faultAt('transaction-unsupported', `${path}.request.method`, 'must be POST or PUT.');
  if (ifModifiedSince !== undefined)
    throw faultAt(
      'transaction-unsupported',
      `${path}.request.ifModifiedSince`,
      'is for a read. Use ifMatch.',
    );
  if (typeof url !== 'string') throw faultAt('resource-invalid', `${path}.request.url`, 'must have a value.');
  return {
    path,
    fullUrl,
    method,
    url,
    preconditions: { ifMatch, ifNoneMatch, ifNoneExist },
    resource,
  };
}

/** Checks the Bundle itself. The resources in it are the caller's to validate. */
export function readTransaction(json: unknown): TransactionEntry[] {
  if (!isJsonObject(json) || json.resourceType !== 'Bundle')
    throw new Problem(
      'body-not-resource',
      'The body must be a Bundle. Send one resource to the path of its type.',
    );
  const sent: unknown[] = Array.isArray(json.entry) ? json.entry : [];
  if (sent.length > MOST_ENTRIES)
    throw new Problem(
      'too-many-entries',
      `A transaction may have at most ${MOST_ENTRIES} entries. Split it.`,
    );
  const parts = sent.map((entry) => {
    if (!isJsonObject(entry)) return { frame: entry };
    const { resource, ...frame } = entry;
    // An entry that has nothing else would be called empty, and not be told what it lacks.
    return { frame: Object.keys(frame).length > 0 ? frame : { request: {} }, resource };
  });
  const frames = parts.length > 0 ? { ...json, entry: parts.map(({ frame }) => frame) } : json;
  validateResource(frames, 'Bundle');
  const { type, entry = [] } = frames as unknown as Bundle;
  if (type !== 'transaction') throw faultAt('transaction-unsupported', 'Bundle.type', 'must be transaction.');

  return entry.map((frame, at) => {
    const path = `Bundle.entry[${at}]`;
    if (frame.fullUrl && entry.findIndex(({ fullUrl }) => fullUrl === frame.fullUrl) < at)
      throw faultAt('resource-invalid', `${path}.fullUrl`, 'is that of an earlier entry (bdl-7).');
    return entryOf(frame, parts[at]?.resource, path);
  });
}

function responseEntry(
  base: string,
  resource: FhirResource,
  status: number | undefined,
  preference: ReturnPreference | undefined,
): BundleEntry {
  return {
    fullUrl: `${base}/${resource.resourceType}/${resource.id}`,
    resource: (preference ?? 'representation') === 'representation' ? resource : undefined,
    response: {
      status: status === 201 ? '201 Created' : '200 OK',
      location: versionedPathOf(resource),
      etag: etagOf(resource),
      lastModified: resource.meta?.lastUpdated,
      outcome: preference === 'OperationOutcome' ? outcomeOfChange(resource) : undefined,
    },
  };
}

export function transactionRoute<T extends GuardTypes>(
  { path, endpoints }: FhirApi<T>,
  transaction: Transaction<T>,
  publicUrl: string,
): GuardedRoute<T> {
  const base = publicUrl + path;
  const types = endpoints.map(({ syntax }) => syntax.type);
  return {
    method: 'POST',
    path,
    interaction: 'transaction',
    resourceType: 'Bundle',
    requirement: transaction.requirement,
    payload: { transacts: types },
    summary: transaction.documentation,
    async handle(request) {
      if (!request.query.every(isFormatting))
        throw new Problem(
          'parameter-unsupported',
          'A transaction takes no parameters but _format and _pretty.',
        );
      const { headers } = request;
      if (
        ['if-match', 'if-none-match', 'if-none-exist', 'if-unmodified-since'].some((name) => name in headers)
      )
        throw new Problem(
          'condition-unsupported',
          "In a transaction, a condition goes in its entry's request.",
        );
      const preference = returnPreferenceOf(request);
      const change = await transaction.prepare(request);
      return async (trx) => {
        const { entries, changed } = await change(trx);
        return {
          items: entries.map(({ item }) => item),
          changed,
          finish(sent) {
            const entry = sent.map((resource, at) =>
              responseEntry(base, resource, entries[at]?.status, preference),
            );
            return {
              resource: { resourceType: 'Bundle', type: 'transaction-response', entry: nonEmpty(entry) },
              headers: appliedHeader(preference),
            };
          },
        };
      };
    },
  };
}
