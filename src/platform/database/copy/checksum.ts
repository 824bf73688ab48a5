import { hash } from 'node:crypto';
import type { Row } from './source.js';

/** SQLite has no booleans, and the two drivers give bytes in different classes. */
function comparable(value: unknown): unknown {
  if (value instanceof Uint8Array) return [Buffer.from(value).toString('base64')];
  return typeof value === 'boolean' ? Number(value) : value;
}

/** The sum of the rows' hashes. It does not depend on their order, which differs between the databases. */
export function checksumOf(rows: readonly Row[], columns: readonly string[]): bigint {
  let sum = 0n;
  for (const row of rows)
    sum += BigInt(`0x${hash('sha256', JSON.stringify(columns.map((column) => comparable(row[column]))))}`);
  return sum;
}
