/** Checkpoints and the results of verifications. Each names a record, and is signed so that the database cannot make one up. */
import { createHmac } from 'node:crypto';
import { sql } from 'kysely';
import type { Engine } from '../platform/database/engine.js';
import type { Db, Instant, Tables } from '../platform/database/tables.js';
import type { DerivedKey, KeyRing } from '../platform/service-keys.js';
import type { ChainHead } from './chain.js';
import type { SignedHeadRow } from './tables.js';

export type Readable = Pick<Engine, 'name' | 'searches'>;

interface Details {
  /** The records up to and including this one have been pruned. All were older than `before`. */
  audit_checkpoints: { readonly before: Instant };
  /** The log was verified up to this record. `endChecked` says that a head from outside the database was found in it. */
  audit_verifications: { readonly breaks: number; readonly endChecked: boolean };
}

type Table = keyof Details;
type SignedHead<T extends Table> = Details[T] & { seq: number; hash: string; madeAt: Instant };

export type Checkpoint = SignedHead<'audit_checkpoints'>;
export type StoredVerification = SignedHead<'audit_verifications'>;

/** A row that no listed key has signed is passed over. So many in a row hide the ones before them. */
const ROWS_TRIED = 100;

/** A stored format. The text starts with a bracket, and that of a record with a hash, so neither can pass for the other. */
function signatureOf(table: Table, row: Omit<SignedHeadRow, 'signature'>, { key }: DerivedKey): string {
  const text = JSON.stringify([table, row.seq, row.hash, row.made_at, row.details, row.key_id]);
  return createHmac('sha256', key).update(text).digest('hex');
}

export async function storeSigned<T extends Table>(
  db: Db,
  [key]: KeyRing,
  table: T,
  { seq, hash }: ChainHead,
  details: Details[T],
): Promise<void> {
  const row = {
    seq,
    hash,
    made_at: new Date().toISOString(),
    details: JSON.stringify(details),
    key_id: key.id,
  };
  await db
    .insertInto<Table>(table)
    .values({ ...row, signature: signatureOf(table, row, key) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

function firstSigned<T extends Table>(
  keys: KeyRing,
  table: T,
  rows: readonly SignedHeadRow[],
): SignedHead<T> | undefined {
  const row = rows.find((each) =>
    keys.some((key) => key.id === each.key_id && signatureOf(table, each, key) === each.signature),
  );
  if (row === undefined) return undefined;
  const details = JSON.parse(row.details) as Details[T];
  return { ...details, seq: row.seq, hash: row.hash, madeAt: row.made_at };
}

/** Commands also run on a database that has not been migrated yet, and under a role that may only read the log. */
export async function accessTo(
  { name, searches }: Readable,
  table: keyof Tables,
  right: 'select' | 'insert' | 'delete',
): Promise<'granted' | 'denied' | 'no-table'> {
  const question =
    name === 'sqlite'
      ? sql`(select 1 from sqlite_master where name = ${table})`
      : sql`has_table_privilege(to_regclass(${table}), ${right})`;
  const { rows } = await sql<{ answer: unknown }>`select ${question} as answer`.execute(searches);
  const answer = rows[0]?.answer ?? null;
  if (answer === null) return 'no-table';
  return answer ? 'granted' : 'denied';
}

/** The latest checkpoint, or the latest below record `below`. */
export async function lastCheckpoint(
  store: Readable,
  keys: KeyRing,
  below = Number.MAX_SAFE_INTEGER,
): Promise<Checkpoint | undefined> {
  if ((await accessTo(store, 'audit_checkpoints', 'select')) !== 'granted') return undefined;
  const latest = store.searches.selectFrom('audit_checkpoints').selectAll().where('seq', '<', below);
  return firstSigned(
    keys,
    'audit_checkpoints',
    await latest.orderBy('seq', 'desc').limit(ROWS_TRIED).execute(),
  );
}

/** Show an organisation only `madeAt` and whether there were breaks. The rest tells of other organisations' records. */
export async function lastVerification(
  store: Readable,
  keys: KeyRing,
  { withoutBreaks = false } = {},
): Promise<StoredVerification | undefined> {
  if ((await accessTo(store, 'audit_verifications', 'select')) !== 'granted') return undefined;
  let latest = store.searches.selectFrom('audit_verifications').selectAll().orderBy('made_at', 'desc');
  if (withoutBreaks) latest = latest.where('details', 'like', '%"breaks":0,%');
  return firstSigned(keys, 'audit_verifications', await latest.limit(ROWS_TRIED).execute());
}
