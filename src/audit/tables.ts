import type { Instant } from '../platform/database/tables.js';

export interface AuditRow {
  seq: number;
  id: string;
  recorded: Instant;
  outcome: string;
  organisation: string | null;
  client_id: string;
  user_number: string | null;
  user_hpr: string | null;
  subject: string | null;
  /** Set only where it differs from `subject`. */
  asked: string | null;
  /** `review` on a look-up of a protected person. */
  mark: string | null;
  /** The rest of the record, as JSON. */
  details: string;
  key_id: string;
  hash: string;
}

/** Something that was true of the log up to one record, signed with the audit key. */
export interface SignedHeadRow {
  seq: number;
  hash: string;
  made_at: Instant;
  /** JSON. */
  details: string;
  key_id: string;
  signature: string;
}

declare module '../platform/database/tables.js' {
  interface Tables {
    audit_log: AuditRow;
    audit_checkpoints: SignedHeadRow;
    audit_verifications: SignedHeadRow;
  }
}
