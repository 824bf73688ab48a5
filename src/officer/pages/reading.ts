/** What the pages have in common when they read the log. */
import { readRecord } from '../../audit/audit-search.js';
import type { AuditRecord } from '../../audit/record.js';
import { Problem } from '../../platform/problem.js';
import { html, type Content } from '../view/html.js';
import { whoDid } from '../view/record-words.js';
import { isId, type OfficerVisit } from '../visit.js';

/** The most records in a letter or a file. A longer list is refused, since one that was cut short would pass for whole. */
export const MOST_RECORDS = 5000;

export function tooLong(): Problem {
  return new Problem('too-many-matches', 'The list is too long for a letter or a file.');
}

export function stillCounting(): Problem {
  return new Problem('overloaded', 'The summary is behind the log.', {
    detail: 'the summary is behind the log',
    retryAfterSeconds: 5,
  });
}

/** The end of a span of time whose last instant is the record's. */
export function justAfter({ recorded }: AuditRecord): string {
  return new Date(Date.parse(recorded) + 1).toJSON();
}

export function recordById(
  { parts, organisation }: OfficerVisit,
  id: string | undefined,
): Promise<AuditRecord> {
  return readRecord(parts.store, organisation.number, isId(id) ? id : '');
}

/** A link picks an employee or a system by the id of one of their records, which keeps their number out of the URL. */
export async function chosenActor(visit: OfficerVisit): Promise<AuditRecord | undefined> {
  return visit.query.who ? recordById(visit, visit.query.who) : undefined;
}

export function chosenActorLine(
  visit: OfficerVisit,
  actor: AuditRecord | undefined,
  linkToAll: string,
): Content {
  if (actor === undefined) return false;
  const { t } = visit;
  const only = actor.user?.number
    ? t('only', { who: whoDid(visit, actor) })
    : t('onlySystem', { name: actor.clientName ?? actor.clientId });
  return html`<p><strong>${only}</strong> <a href="${linkToAll}">${t('everyone')}</a></p>`;
}
