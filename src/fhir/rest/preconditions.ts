/** What a client asks for before a change is made: https://hl7.org/fhir/R4/http.html#concurrency */
import type { IncomingHttpHeaders } from 'node:http';
import { isUtf8 } from 'node:buffer';
import { DateTime } from 'luxon';
import { Problem } from '../../platform/problem.js';

/** Version ids, or `*` for any version. */
export type Versions = readonly string[] | '*';

/** As they were sent, in headers or in an entry of a transaction. */
export interface SentPreconditions {
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;
  readonly ifNoneExist?: string;
  readonly ifUnmodifiedSince?: string;
}

export interface Preconditions {
  readonly ifMatch?: Versions;
  readonly ifNoneMatch?: Versions;
  /** A search, as a query string. */
  readonly ifNoneExist?: string;
  /** In milliseconds since 1970. */
  readonly ifUnmodifiedSince?: number;
}

const ETAG = /^(?:W\/)?"([^"]*)"$/;

export function readVersions(sent: string | undefined, header: string): Versions | undefined {
  if (sent === undefined) return undefined;
  if (sent.trim() === '*') return '*';
  return sent.split(',').map((tag) => {
    const version = ETAG.exec(tag.trim())?.[1];
    if (version !== undefined) return version;
    throw new Problem('if-match', `${header} must be an ETag as it was given, such as W/"1".`);
  });
}

export function isAmong(versions: Versions, version: string): boolean {
  return versions === '*' || versions.includes(version);
}

/** For a read. A header that is no ETag names no version, since the whole answer is never wrong. */
export function isCached(ifNoneMatch: string | undefined, version: string): boolean {
  return (ifNoneMatch ?? '')
    .split(',')
    .some((tag) => tag.trim() === '*' || ETAG.exec(tag.trim())?.[1] === version);
}

/** HTTP's dates are in whole seconds. */
export function isModifiedSince(time: number | undefined, lastUpdated = ''): boolean {
  return time !== undefined && Date.parse(lastUpdated) >= time + 1000;
}

export function staleVersion(type: string, version: string): Problem {
  return new Problem(
    'version-stale',
    `The ${type} is now at version ${version}. Read it again, and redo the change.`,
  );
}

/** Node reads a header as Latin-1, while most clients that do not escape æ, ø and å send them as UTF-8. */
function decoded(header: string): string {
  const bytes = Buffer.from(header, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : header;
}

/** HTTP gives If-Modified-Since no meaning on a change, so it is not among these. */
export function sentInHeaders(headers: IncomingHttpHeaders): SentPreconditions {
  const ifNoneExist = headers['if-none-exist'];
  return {
    ifMatch: headers['if-match'],
    ifNoneMatch: headers['if-none-match'],
    ifNoneExist: ifNoneExist === undefined ? undefined : decoded(String(ifNoneExist)),
    ifUnmodifiedSince: headers['if-unmodified-since'],
  };
}

function readHttpDate(sent: string | undefined): number | undefined {
  if (sent === undefined) return undefined;
  const time = DateTime.fromHTTP(sent);
  if (time.isValid) return time.toMillis();
  throw new Problem('condition-invalid', 'If-Unmodified-Since must be a date as Last-Modified gave it.');
}

/** A condition that does not fit the method is refused, since the client counts on it to stop a change. */
export function readPreconditions(method: 'POST' | 'PUT', sent: SentPreconditions): Preconditions {
  const { ifMatch, ifNoneMatch, ifNoneExist, ifUnmodifiedSince } = sent;
  const refuse = (text: string): never => {
    throw new Problem('condition-unsupported', text);
  };
  // `If-None-Match: *` asks that nothing is overwritten, which holds for every create.
  const namesVersion = ifNoneMatch !== undefined && ifNoneMatch.trim() !== '*';
  if (method === 'POST' && (namesVersion || (ifMatch ?? ifUnmodifiedSince) !== undefined))
    refuse('A condition on a version or a time is for an update. A create takes If-None-Exist.');
  if (method === 'PUT' && ifNoneExist !== undefined)
    refuse('If-None-Exist is for a create. An update takes its search in the URL.');
  return {
    ifMatch: readVersions(ifMatch, 'If-Match'),
    ifNoneMatch: readVersions(ifNoneMatch, 'If-None-Match'),
    ifNoneExist,
    // HTTP lets If-Match decide alone, since it is the more exact of the two.
    ifUnmodifiedSince: ifMatch === undefined ? readHttpDate(ifUnmodifiedSince) : undefined,
  };
}
