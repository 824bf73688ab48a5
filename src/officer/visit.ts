/** One request to the officer's page, and what a page may answer with. */
import type { Caller } from '../access/caller.js';
import type { Organisation } from '../access/organisations.js';
import type { RequestContext } from '../access/request-context.js';
import type { AuditDescription } from '../audit/entries.js';
import type { AuditRecord } from '../audit/record.js';
import type { Exchange } from '../fhir/rest/exchange.js';
import type { Problem } from '../platform/problem.js';
import type { Session } from './login/sessions.js';
import type { Fields, OfficerParts } from './parts.js';
import type { Content } from './view/html.js';
import type { Wording } from './view/wording.js';

/** It is filled in as more becomes known, so that an error page can show what was known when it failed. */
export interface Visit extends Wording {
  readonly parts: OfficerParts;
  readonly exchange: Exchange;
  readonly query: Fields;
  /** The values for `Set-Cookie` that the answer gets, whatever it is. */
  readonly cookies: string[];
  /** The page to come back to after a login or a change of language: its path below /officer, and its query. */
  readonly here: string;
  form: Fields;
  session?: Session;
  organisation?: Organisation;
}

/** A visit by an officer of the organisation in the path. */
export interface OfficerVisit extends Visit {
  readonly session: Session;
  readonly organisation: Organisation;
  readonly context: RequestContext<Caller>;
  /** Waits for room to hold about this many records in memory. */
  readonly makeRoomFor: (records: number) => Promise<void>;
}

export type Section = 'patient' | 'reviews' | 'activity' | 'records';

export interface HtmlPage {
  readonly title: string;
  readonly body: Content;
  readonly section?: Section;
  readonly status?: number;
  readonly problem?: Problem;
}

export type Answer =
  HtmlPage | { readonly csv: string; readonly filename: string } | { readonly redirect: string };

/** An answer that has not been let out. The guard records it first. */
export interface Draft {
  readonly answer: Answer;
  /** Every record whose subject the answer shows. */
  readonly shown?: readonly AuditRecord[];
  /** In place of `shown`, for a request that opens or marks one record. */
  readonly about?: AuditDescription;
}

export function withQuery(path: string, query: Fields = {}): string {
  const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
    value ? [[name, value]] : [],
  );
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given).toString()}`;
}

/** A link to one of the organisation's pages. */
export function linkTo(
  { parts, organisation }: Pick<OfficerVisit, 'parts' | 'organisation'>,
  page: string,
  query?: Fields,
): string {
  return withQuery(`${parts.url.pathname}/${organisation.number}/${page}`, query);
}

const ownerOf = ({ session, organisation }: OfficerVisit): string =>
  `form ${session.user.number} ${organisation.number}`;

/** Gives the id under which only this officer can get the fields back. */
export function keepForm(visit: OfficerVisit, fields: Fields): Promise<string> {
  return visit.parts.forms.save(ownerOf(visit), fields);
}

export async function keptForm(visit: OfficerVisit, id: string | undefined): Promise<Fields | undefined> {
  return isId(id) ? visit.parts.forms.load(ownerOf(visit), id) : undefined;
}

/** PostgreSQL fails on some text, such as a NUL, so an id from a URL is checked before it is looked for. */
export function isId(text: string | undefined): text is string {
  return /^[\da-f-]{36}$/.test(text ?? '');
}
