import type { Kysely } from 'kysely';

/** Times are ISO 8601 text in UTC, which sorts, and reads the same from both databases. */
type Instant = string;

/** A random id that lasts, under the key that it was made for. */
export interface IdRow {
  key: string;
  id: string;
  created_at: Instant;
}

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

export interface Tables {
  migrations: { name: string; applied_at: Instant };
  person_ids: IdRow;
  relation_ids: IdRow;
  used_proofs: { hash: string; expires_at: Instant };
  cursors: { id: string; key_id: string; sealed: string; expires_at: Instant };
  rate_limits: { key: string; points: number; expire: number | null };
  audit_log: AuditRow;
}

/** A connection pool or a transaction. */
export type Db = Kysely<Tables>;
