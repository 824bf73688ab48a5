/** Reads the summary's lists. Each record is checked to be the organisation's own, so a changed summary leaks nothing. */
import { sql, type SelectQueryBuilder } from 'kysely';
import { fromRow, type AuditRecord } from '../../audit/record.js';
import type { Page } from '../../person/query.js';
import { chunks } from '../../platform/concurrency.js';
import { ROWS_PER_STATEMENT } from '../../platform/database/batched.js';
import type { Db, Instant, Tables } from '../../platform/database/tables.js';
import { LISTS, referenceTo, REVIEWED } from './signals.js';

export interface ListQuery {
  readonly organisation: string;
  readonly list: string;
  readonly start?: Instant;
  readonly end?: Instant;
}

/** By their place in the chain, in the order asked. That number tells how busy others are, and must not be shown. */
export async function recordsAt(
  db: Db,
  organisation: string,
  seqs: readonly number[],
): Promise<Map<number, AuditRecord>> {
  const found = new Map<number, AuditRecord>();
  for (const some of chunks(seqs, ROWS_PER_STATEMENT)) {
    const rows = await db.selectFrom('audit_log').selectAll().where('seq', 'in', some).execute();
    for (const row of rows) if (row.organisation === organisation) found.set(row.seq, fromRow(row));
  }
  return new Map(seqs.flatMap((seq) => (found.has(seq) ? [[seq, found.get(seq) as AuditRecord]] : [])));
}

type Places = SelectQueryBuilder<Tables, 'officer_lists', { seq: number }>;

const allPlaces = (db: Db): Places => db.selectFrom('officer_lists').select('seq');

function placesIn(db: Db, { organisation, list, start, end }: ListQuery): Places {
  let places = allPlaces(db).where('organisation', '=', organisation).where('list', '=', list);
  if (start !== undefined) places = places.where('recorded', '>=', start);
  if (end !== undefined) places = places.where('recorded', '<', end);
  return places.orderBy('recorded', 'desc').orderBy('seq', 'desc');
}

/** Newest first. */
export async function readList(
  db: Db,
  query: ListQuery,
  { offset, count }: Page,
): Promise<{ records: AuditRecord[]; more: boolean }> {
  const places = await placesIn(db, query)
    .limit(count + 1)
    .offset(offset)
    .execute();
  const seqs = places.slice(0, count).map(({ seq }) => seq);
  return {
    records: [...(await recordsAt(db, query.organisation, seqs)).values()],
    more: places.length > count,
  };
}

/** `undefined` when there are more than `bound`. */
export async function countList(db: Db, query: ListQuery, bound: number): Promise<number | undefined> {
  const { total } = await db
    .selectFrom(
      placesIn(db, query)
        .limit(bound + 1)
        .as('places'),
    )
    .select(sql<number>`count(*)`.as('total'))
    .executeTakeFirstOrThrow();
  return total > bound ? undefined : total;
}

/** The marks of each record that has any, oldest first, by its id. A mark is itself a record in the log. */
export async function marksOf(
  db: Db,
  organisation: string,
  records: readonly AuditRecord[],
): Promise<Map<string, AuditRecord[]>> {
  const byReference = new Map(records.map((record) => [referenceTo(record), record.id]));
  const marks = new Map<string, AuditRecord[]>();
  for (const references of chunks([...byReference.keys()], ROWS_PER_STATEMENT)) {
    const places = await allPlaces(db)
      .where('organisation', '=', organisation)
      .where('list', 'in', references.map(LISTS.marksOf))
      .execute();
    const seqs = places.map(({ seq }) => seq).sort((a, b) => a - b);
    for (const mark of (await recordsAt(db, organisation, seqs)).values()) {
      const id = byReference.get(mark.reference ?? '');
      if (id !== undefined && mark.reason === REVIEWED) marks.set(id, [...(marks.get(id) ?? []), mark]);
    }
  }
  return marks;
}
