/** An organisation's search of the log. Its first page takes about as long in a large log as in a small one. */
import { sql } from 'kysely';
import type { Page } from '../person/query.js';
import type { Engine } from '../platform/database/engine.js';
import type { Db } from '../platform/database/tables.js';
import { Problem } from '../platform/problem.js';
import { readHead } from './chain.js';
import { fromRow, type AuditRecord } from './record.js';
import type { AuditFilter, Clause, TimeFilter } from './search/filters.js';
import { sourcesFor } from './search/plan.js';
import { spansMeeting, type Span } from './search/spans.js';
import { countOf, pageOf, type Search } from './search/statements.js';

export type { AuditFilter };

/** Counting visits every match, so it stops here unless the caller asks for more. */
export const MOST_COUNTED = 1000;

export type Searchable = Pick<Engine, 'name' | 'searches'>;

export interface AuditQuery {
  /** Nobody reads another organisation's records. */
  readonly organisation: string;
  /** Each inner list needs one filter that holds. It has only times, or no times. */
  readonly filters: readonly (readonly AuditFilter[])[];
  readonly page: Page;
  readonly oldestFirst?: boolean;
  /** Leaves out readings and reviews of the log. No index has that, so use it only in a search by subject. */
  readonly withoutLogUse?: boolean;
  /** `bounded` gives no total above `MOST_COUNTED`. */
  readonly total?: 'bounded' | 'accurate';
  /** From the first page. Reading the log adds to it, which would otherwise shift the later pages. */
  readonly upTo?: number;
}

export interface AuditPage {
  readonly records: AuditRecord[];
  readonly more: boolean;
  readonly total?: number;
  readonly upTo: number;
}

function readingByIndex<T>({ name, searches }: Searchable, read: (db: Db) => Promise<T>): Promise<T> {
  if (name === 'sqlite') return read(searches);
  return searches.transaction().execute(async (trx) => {
    // PostgreSQL plans for a range of average size, and would read and sort the whole of a large one.
    await sql`set local enable_bitmapscan = off; set local enable_seqscan = off; set local jit = off`.execute(
      trx,
    );
    return read(trx);
  });
}

async function count(db: Db, search: Search, bound?: number): Promise<number | undefined> {
  const total = (await countOf(search, bound).execute(db)).rows[0]?.total ?? 0;
  return bound !== undefined && total > bound ? undefined : total;
}

/** Those of the numbers under which the register has answered the organisation about someone. */
export async function numbersKnownTo(
  store: Searchable,
  organisation: string,
  numbers: readonly string[],
): Promise<Set<string>> {
  if (numbers.length === 0) return new Set();
  // Only such a record has a level. A quote inside a JSON value is escaped, so no value can pass for the field.
  const known = sql<{ number: string }>`
    with wanted (number) as (values ${sql.join(numbers.map((number) => sql`(${number})`))})
    select number from wanted where (
      select seq from audit_log
      where subject = wanted.number and organisation = ${organisation} and details like '%"level":"%'
      order by recorded limit 1
    ) is not null`;
  const { rows } = await readingByIndex(store, (db) => known.execute(db));
  return new Set(rows.map(({ number }) => number));
}

function isTimes(list: readonly AuditFilter[]): list is TimeFilter[] {
  return list[0]?.by === 'time';
}

/** The times that a search covers. */
export function spansOf(filters: AuditQuery['filters']): Span[] {
  return spansMeeting(filters.filter(isTimes));
}

export function searchAudit(store: Searchable, query: AuditQuery): Promise<AuditPage> {
  const { organisation, filters, page, withoutLogUse } = query;
  const spans = spansOf(filters);
  const clauses = filters.filter((list): list is Clause => !isTimes(list));
  const sources = sourcesFor(organisation, clauses);
  const direction = query.oldestFirst ? 'asc' : 'desc';

  return readingByIndex(store, async (db) => {
    const upTo = query.upTo ?? (await readHead(db)).seq;
    if (spans.length === 0) return { records: [], more: false, total: query.total && 0, upTo };
    const search: Search = {
      engine: store.name,
      organisation,
      sources,
      spans,
      upTo,
      direction,
      withoutLogUse,
    };
    // One more than the page holds tells whether another follows.
    const { rows } = await pageOf(search, page.offset, page.count + 1).execute(db);
    const more = rows.length > page.count;
    const found = { records: rows.slice(0, page.count).map(fromRow), more, upTo };

    if (query.total === undefined) return found;
    if (page.offset === 0 && !more) return { ...found, total: rows.length };
    return { ...found, total: await count(db, search, query.total === 'bounded' ? MOST_COUNTED : undefined) };
  });
}

/** Rejects alike for an id that is unknown and one that is another organisation's. */
export async function readRecord(store: Searchable, organisation: string, id: string): Promise<AuditRecord> {
  const filters: AuditFilter[][] = [[{ by: 'id', value: id }]];
  const [record] = (await searchAudit(store, { organisation, filters, page: { offset: 0, count: 1 } }))
    .records;
  if (record === undefined)
    throw new Problem('audit-event-not-found', 'Your organisation has no AuditEvent with this id.');
  return record;
}
