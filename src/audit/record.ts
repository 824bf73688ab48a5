/** What the audit log holds. It has identity numbers, and never a token, an address, a search term or a body. */
import type { ProtectionLevel } from '../person/disclosed-person.js';
import type { Interaction } from '../platform/interaction.js';
import { parseDetails } from './stored-details.js';
import type { AuditRow } from './tables.js';

/** FHIR's AuditEvent outcomes: success, the caller's fault, ours or the register's. */
export type Outcome = '0' | '4' | '8';

/** Who asked, and in what request. Shared by all records of that request. */
export interface RequestDetails {
  readonly requestId: string;
  readonly interaction: Interaction;
  readonly resourceType: string;
  /** The route's pattern, or a command. */
  readonly route: string;
  readonly networkAddress?: string;
  readonly clientId: string;
  readonly clientName?: string;
  readonly issuer?: string;
  readonly tokenId?: string;
  readonly organisation?: string;
  readonly childOrganisation?: string;
  readonly supplier?: string;
  /** Absent for a machine. */
  readonly user?: {
    readonly number?: string;
    readonly hprNumber?: string;
    readonly name?: string;
    readonly securityLevel?: string;
  };
  readonly scopes: readonly string[];
  readonly purposeOfUse?: string;
  readonly decisionRef?: string;
  readonly sfmInstance?: string;
  /** The names of the search parameters, one for each value. The values can be addresses, and are not kept. */
  readonly criteria?: readonly string[];
  /** What a privacy officer wrote when they marked a record as reviewed. */
  readonly reviewNote?: string;
  /** How many more persons a refused request named than the caller's ration had room to record. */
  readonly unlisted?: number;
  /** The caller's further refusals of this kind are not recorded for up to an hour. */
  readonly endsRation?: true;
}

/** What happened, to one person at most. A request has one entry for each person whom it named or returned. */
export interface AuditEntry {
  readonly outcome: Outcome;
  readonly reason: string;
  /** The person's current number, or the number asked for when nobody was found. */
  readonly subject?: string;
  /** The number by which the request named them. */
  readonly asked?: string;
  /** The search parameter that held that number. Absent for someone who was returned and not named. */
  readonly sentIn?: string;
  /** Such as `Person/<id>`. */
  readonly reference?: string;
  readonly level?: ProtectionLevel;
  readonly released?: readonly string[];
  readonly withheld?: readonly string[];
  /** The reason that the caller was given, where the true one must not reach their organisation. */
  readonly publicReason?: string;
  /** What was done to the log itself, in words. */
  readonly upkeep?: string;
  /** That the record exists is itself a secret from the caller's organisation. */
  readonly operatorOnly?: true;
}

export interface AuditRecord extends RequestDetails, AuditEntry {
  readonly id: string;
  readonly recorded: string;
  /** The subject is protected. */
  readonly forReview: boolean;
}

export type AuditContent = Omit<AuditRow, 'seq' | 'key_id' | 'hash'>;

/**
 * Everything goes in `details`, and nothing in the columns that organisations search by. So no search of theirs can
 * find the record, or be slowed by passing over it.
 */
function toOperatorsRow(
  id: string,
  recorded: string,
  details: RequestDetails,
  entry: AuditEntry,
): AuditContent {
  const unsearchable = {
    organisation: null,
    user_number: null,
    user_hpr: null,
    subject: null,
    asked: null,
    mark: null,
  };
  const whole = JSON.stringify({ ...details, ...entry });
  return { id, recorded, outcome: entry.outcome, client_id: '', ...unsearchable, details: whole };
}

/** A field that can be searched by goes in its own column and not also in `details`, so the two cannot disagree. */
export function toRow(
  id: string,
  recorded: string,
  details: RequestDetails,
  entry: AuditEntry,
): AuditContent {
  if (entry.operatorOnly) return toOperatorsRow(id, recorded, details, entry);
  const { organisation, clientId, user, ...request } = details;
  const { outcome, subject, asked, sentIn, ...result } = entry;
  return {
    id,
    recorded,
    outcome,
    organisation: organisation ?? null,
    client_id: clientId,
    user_number: user?.number ?? null,
    user_hpr: user?.hprNumber ?? null,
    subject: subject ?? null,
    asked: asked !== undefined && asked !== subject ? asked : null,
    mark: entry.level !== undefined && entry.level !== 'ugradert' ? 'review' : null,
    details: JSON.stringify({
      // Written even when there is none, to tell the record from one of the first storage format.
      sentIn: sentIn ?? null,
      user: user && { name: user.name, securityLevel: user.securityLevel },
      ...request,
      ...result,
    }),
  };
}

/**
 * Records of the first storage format have no `sentIn`. Only in a search of the register by one number is their
 * subject sure to be whom the caller named, and then only if they did not come along as someone else's party.
 */
function impliedParameter({ route, criteria, reason }: AuditRecord): string | undefined {
  const isByOneNumber = route.includes(' /fhir/Person') && criteria?.join() === 'identifier';
  return isByOneNumber && !reason.startsWith('named-') ? 'identifier' : undefined;
}

const DAMAGED = 'audit-record-damaged';

/** Only the columns of such a record are known: its time, outcome, organisation, client, user and subject. */
export function isDamaged({ reason }: AuditRecord): boolean {
  return reason === DAMAGED;
}

function inPlaceOfDetails({ user_number: number, user_hpr: hprNumber }: AuditContent): Partial<AuditRecord> {
  return {
    reason: DAMAGED,
    requestId: 'unknown',
    interaction: 'operation',
    resourceType: 'unknown',
    route: 'unknown',
    scopes: [],
    user: (number ?? hprNumber) === null ? undefined : {},
  };
}

/** A row whose details cannot be read gives a damaged record, so that it neither goes unseen nor fails a whole page. */
export function fromRow(row: AuditContent): AuditRecord {
  const details = (parseDetails(row.details) ?? inPlaceOfDetails(row)) as AuditRecord;
  if (details.operatorOnly) return { ...details, id: row.id, recorded: row.recorded, forReview: true };
  return {
    ...details,
    id: row.id,
    recorded: row.recorded,
    outcome: row.outcome as Outcome,
    organisation: row.organisation ?? undefined,
    // A damaged record for the operator has nothing in this column.
    clientId: row.client_id || 'unknown',
    user: details.user && {
      ...details.user,
      number: row.user_number ?? undefined,
      hprNumber: row.user_hpr ?? undefined,
    },
    subject: row.subject ?? undefined,
    asked: row.asked ?? undefined,
    sentIn: 'sentIn' in details ? (details.sentIn ?? undefined) : impliedParameter(details),
    forReview: row.mark === 'review',
  };
}
