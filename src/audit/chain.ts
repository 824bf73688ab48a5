/** Each record's hash covers every column and the hash before it, under a key that the database does not hold. */
import { createHmac } from 'node:crypto';
import type { Expression } from 'kysely';
import type { DerivedKey } from '../platform/service-keys.js';
import type { Db } from '../platform/database/tables.js';
import type { AuditRow } from './tables.js';
import type { AuditContent } from './record.js';

export interface ChainHead {
  readonly seq: number;
  readonly hash: string;
}

export const EMPTY_HEAD: ChainHead = { seq: 0, hash: '0'.repeat(64) };

/** A stored format: changing what goes into the hash breaks every existing log. */
const HASHED = [
  'id',
  'recorded',
  'outcome',
  'organisation',
  'client_id',
  'user_number',
  'user_hpr',
  'subject',
  'asked',
  'mark',
] as const;

export function link(previous: ChainHead, row: AuditContent, { id: key_id, key }: DerivedKey): AuditRow {
  const seq = previous.seq + 1;
  const columns = [seq, key_id, ...HASHED.map((column) => row[column])];
  const hash = createHmac('sha256', key)
    .update(previous.hash + JSON.stringify(columns) + row.details)
    .digest('hex');
  return { seq, ...row, key_id, hash };
}

/** The last record, or the last one up to record `end`. */
export async function readHead(db: Db, end?: number): Promise<ChainHead> {
  let last = db.selectFrom('audit_log').select(['seq', 'hash']).orderBy('seq', 'desc').limit(1);
  if (end !== undefined) last = last.where('seq', '<=', end);
  return (await last.executeTakeFirst()) ?? EMPTY_HEAD;
}

/** A query that finds the head's record, and no other that has taken its number. */
export function recordAt(db: Db, { seq, hash }: ChainHead): Expression<unknown> {
  return db.selectFrom('audit_log').select('seq').where('seq', '=', seq).where('hash', '=', hash);
}

/** The log after record `start` and up to record `end`, or all of it, oldest first, a page at a time. */
export async function* allRows(db: Db, start?: number, end?: number): AsyncGenerator<AuditRow[]> {
  for (let after = start; ;) {
    let page = db.selectFrom('audit_log').selectAll().orderBy('seq').limit(1000);
    if (after !== undefined) page = page.where('seq', '>', after);
    if (end !== undefined) page = page.where('seq', '<=', end);
    const rows: AuditRow[] = await page.execute();
    if (rows.length === 0) return;
    yield rows;
    after = rows.at(-1)?.seq;
  }
}
