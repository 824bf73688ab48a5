/** Chooses what a letter tells of, among the records about the patient. */
import { searchAudit, type AuditFilter, type Searchable } from '../../audit/audit-search.js';
import { dataGiven } from '../../audit/data-given.js';
import { publicReasonOf } from '../../audit/outcomes.js';
import type { AuditRecord } from '../../audit/record.js';
import { chunks } from '../../platform/concurrency.js';
import { isMention } from '../summary/signals.js';
import { justAfter, MOST_RECORDS, tooLong } from './reading.js';

const INSTANTS_PER_SEARCH = 100;

export interface LetterRecords {
  readonly records: readonly AuditRecord[];
  /** Kept from the patient for the sake of a protected person. Only the officer sees them. */
  readonly leftOut: readonly AuditRecord[];
}

/** The records of one request are written together. The caller chooses the request id, so that alone will not do. */
function requestOf({ recorded, requestId, clientId, user }: AuditRecord): string {
  return JSON.stringify([recorded, requestId, clientId, user?.number]);
}

/** The patient came up in a question or an answer about someone else. */
export function cameWithAnother(record: AuditRecord): boolean {
  const { reason, reference, resourceType } = record;
  // A contact's data is given inside another's Patient, so their record has no reference of its own.
  const isContact = reason === 'disclosed' && reference === undefined;
  // A relation can be asked for from either end, so the record does not show whom the caller was after.
  const isRelation = resourceType === 'RelatedPerson';
  return isMention(record) || isContact || isRelation;
}

/**
 * Leaves out the naming of officers. One request is told of once for each kind of event: how many people's relative
 * the patient was in it would hint at who they were.
 */
function oncePerEvent(records: readonly AuditRecord[]): AuditRecord[] {
  const told = new Map<string, AuditRecord>();
  for (const record of records) {
    const reason = publicReasonOf(record);
    if (reason.startsWith('officer-')) continue;
    const key = JSON.stringify([requestOf(record), reason, dataGiven(record)]);
    if (!told.has(key)) told.set(key, record);
  }
  return [...told.values()];
}

/** The records of protected persons that were written at the same instants as these. */
async function protectedBeside(
  store: Searchable,
  organisation: string,
  records: readonly AuditRecord[],
): Promise<AuditRecord[]> {
  const found: AuditRecord[] = [];
  for (const some of chunks(records, INSTANTS_PER_SEARCH)) {
    const filters: AuditFilter[][] = [
      [{ by: 'mark', value: 'review' }],
      some.map((record) => ({ by: 'time', start: record.recorded, end: justAfter(record) })),
    ];
    const page = { offset: 0, count: MOST_RECORDS };
    const answer = await searchAudit(store, { organisation, filters, page });
    if (answer.more) throw tooLong();
    found.push(...answer.records);
  }
  return found;
}

/**
 * A father who is told that a clinic named him as someone's relative learns where his hidden child has been. So such a
 * record is left out if its request also has a record of another person who is protected.
 */
export async function recordsForLetter(
  store: Searchable,
  organisation: string,
  aboutPatient: readonly AuditRecord[],
): Promise<LetterRecords> {
  const events = oncePerEvent(aboutPatient);
  const own = new Set(aboutPatient.map(({ id }) => id));
  const beside = await protectedBeside(store, organisation, events.filter(cameWithAnother));
  const hidden = new Set(beside.filter(({ id }) => !own.has(id)).map(requestOf));
  const isLeftOut = (record: AuditRecord): boolean =>
    cameWithAnother(record) && hidden.has(requestOf(record));
  return { records: events.filter((record) => !isLeftOut(record)), leftOut: events.filter(isLeftOut) };
}
