/**
 * The one way out. Every FHIR answer and change passes through `release`, every page of the officer's through
 * `releasePage`, and every refusal through `recordFailure`. No other file writes to the audit log about a person.
 */
import type { FhirResource } from 'fhir/r4.js';
import type { Ration } from '../access/refusal-ration.js';
import type { RequestContext } from '../access/request-context.js';
import type { AuditLog } from '../audit/audit-log.js';
import {
  entriesOfAnswer,
  entriesOfUntold,
  entriesOfFailure,
  type AuditDescription,
  type DescribedResource,
} from '../audit/entries.js';
import { numbersIn } from '../audit/numbers-in.js';
import type { AuditEntry } from '../audit/record.js';
import type { RequestFacts } from '../audit/request-facts.js';
import type { Change, Draft } from '../fhir/rest/draft.js';
import { sleep } from '../platform/concurrency.js';
import type { Db } from '../platform/database/tables.js';
import type { Problem } from '../platform/problem.js';
import { mapInTurns } from '../platform/turns.js';

/** A resource on its way out. It holds only what was disclosed, since mappers can reach nothing else. */
export interface Item {
  readonly resource: FhirResource;
  /** Gets the resource as it is sent, after trimming. */
  describe(sent: FhirResource): AuditDescription;
}

export interface WayOut {
  readonly db: Db;
  readonly auditLog: AuditLog;
}

/** The parts of a context that exist before the caller is authorised. */
type Audited = Pick<RequestContext, 'facts' | 'allowance'>;

async function record(
  auditLog: AuditLog,
  facts: RequestFacts,
  entries: readonly AuditEntry[],
  trx?: Db,
): Promise<void> {
  const least = facts.leastRecordingMs > 0 ? sleep(facts.leastRecordingMs) : undefined;
  await auditLog.append(facts.details, [...entriesOfUntold(facts), ...entries], trx);
  await least;
}

async function trimChargeAndRecord<Result>(
  { auditLog }: WayOut,
  { facts, allowance }: Audited,
  { items, changed = [], total, trim, finish }: Draft<Item, Result>,
  trx?: Db,
): Promise<Result> {
  if (facts.tellsNothing && items.length + changed.length + facts.named.size === 0) return finish([]);
  const sent: FhirResource[] = [];
  const resources = await mapInTurns([...items, ...changed], (item, index): DescribedResource => {
    const isSent = index < items.length;
    const resource = (isSent && trim?.(item.resource, index)) || item.resource;
    if (isSent) sent.push(resource);
    return { description: item.describe(resource), numbers: numbersIn(resource, facts.known) };
  });
  const entries = entriesOfAnswer(facts, resources, total);
  // A change has paid for the numbers in its body. To charge again would take a second connection while it holds locks.
  if (trx === undefined) await allowance.chargeUpTo(entries.length);
  const result = finish(sent);
  await record(auditLog, facts, entries, trx);
  return result;
}

/**
 * Trims what is to be sent, charges for it, records it, and only then gives it out. The records are worked out
 * from the trimmed resources, so they cannot claim more or less than was sent. A change and its records share a transaction.
 */
export function release<Result>(
  wayOut: WayOut,
  context: Audited,
  answer: Draft<Item, Result> | Change<Draft<Item, Result>>,
): Promise<Result> {
  if (typeof answer !== 'function') return trimChargeAndRecord(wayOut, context, answer);
  return wayOut.auditLog.transaction(async (trx) =>
    trimChargeAndRecord(wayOut, context, await answer(trx), trx),
  );
}

/** For a page that shows audit records, and no resources. Send the page only when this has resolved. */
export async function releasePage(
  { auditLog }: WayOut,
  { facts, allowance }: Audited,
  described: readonly AuditDescription[],
): Promise<void> {
  const entries = entriesOfAnswer(
    facts,
    described.map((description) => ({ description, numbers: [] })),
  );
  await allowance.chargeUpTo(entries.length);
  await record(auditLog, facts, entries);
}

export interface RecordedChange {
  readonly facts: RequestFacts;
  readonly entries: readonly AuditEntry[];
}

/** For an operator's changes that give nothing out and concern several organisations. All are stored, or none. */
export function recordChanges(
  { auditLog }: WayOut,
  change: Change<RecordedChange[]>,
): Promise<RecordedChange[]> {
  return auditLog.transaction(async (trx) => {
    const changes = await change(trx);
    for (const { facts, entries } of changes) await record(auditLog, facts, entries, trx);
    return changes;
  });
}

/**
 * Records a refusal or failure under each person whom the request named. Records that have not been paid for are
 * taken from `ration`. `noteNamed` reads the request, and is not called for one that will not be recorded.
 */
export async function recordFailure(
  { auditLog }: WayOut,
  { facts, allowance: { paid } }: Audited,
  problem: Problem,
  ration: Ration = { requests: Infinity, persons: Infinity },
  noteNamed?: () => Promise<void>,
): Promise<void> {
  if (paid === 0) {
    if (ration.requests === 0) return;
    if (--ration.requests === 0) facts.note({ endsRation: true });
  }
  await noteNamed?.();
  const entries = entriesOfFailure(facts, problem);
  const covered = Math.min(entries.length, Math.max(paid, 1));
  const rationed = Math.min(entries.length - covered, ration.persons);
  ration.persons -= rationed;
  // The organisation reads this count, so it leaves out what only the operator may know of.
  const unlisted = entries.slice(covered + rationed).filter(({ operatorOnly }) => !operatorOnly).length;
  if (unlisted > 0) facts.note({ unlisted });
  await record(auditLog, facts, entries.slice(0, covered + rationed));
}

/** Records what the service read for itself. No organisation can see these records, since their times follow the feed. */
export async function recordOwnReading(
  { auditLog }: WayOut,
  { details }: RequestFacts,
  entries: readonly AuditEntry[],
): Promise<void> {
  if (entries.length === 0) return;
  await auditLog.append(
    details,
    entries.map((entry) => ({ ...entry, operatorOnly: true })),
  );
}
