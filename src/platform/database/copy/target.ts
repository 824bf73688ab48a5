/** Fills the tables of a PostgreSQL database, and reads them back, within one transaction. */
import { sql } from 'kysely';
import type { Db } from '../tables.js';
import { ROWS_PER_PAGE, type Row } from './source.js';

/** The type of each column, by its name. */
export type ColumnTypes = Readonly<Record<string, string>>;

/** Every table that the role finds without naming a schema. */
export async function targetTables(trx: Db): Promise<Map<string, ColumnTypes>> {
  const { rows } = await sql<{ name: string; types: ColumnTypes | null }>`
    select relname as name, (
      select json_object_agg(attname, atttypid::regtype::text) from pg_attribute
      where attrelid = pg_class.oid and attnum > 0 and not attisdropped
    ) as types
    from pg_class
    where relkind in ('r', 'p') and relnamespace::regnamespace::text <> 'pg_catalog' and pg_table_is_visible(oid)
    order by relname`.execute(trx);
  return new Map(rows.map(({ name, types }) => [name, types ?? {}]));
}

export async function hasRows(trx: Db, table: string): Promise<boolean> {
  return (await sql`select 1 from ${sql.id(table)} limit 1`.execute(trx)).rows.length > 0;
}

/** Each column goes as one array, which is much less to compile and parse than a parameter for each value. */
export async function insertPage(
  trx: Db,
  table: string,
  types: ColumnTypes,
  rows: readonly Row[],
): Promise<void> {
  const columns = Object.keys(types).map((name) => sql.id(name));
  const arrays = Object.entries(types).map(
    ([name, type]) => sql`${rows.map((row) => row[name])}::${sql.raw(type)}[]`,
  );
  await sql`insert into ${sql.id(table)} (${sql.join(columns)}) overriding system value
    select * from unnest(${sql.join(arrays)})`.execute(trx);
}

/** A column that the database numbers must go on after the numbers that were copied. */
export async function advanceSequences(trx: Db, table: string): Promise<void> {
  const { rows } = await sql<{ name: string; sequence: string }>`
    select attname as name, sequence from pg_attribute, pg_get_serial_sequence(quote_ident(${table}), attname) as sequence
    where attrelid = to_regclass(quote_ident(${table})) and attnum > 0 and not attisdropped and sequence is not null`.execute(
    trx,
  );
  for (const { name, sequence } of rows)
    await sql`select setval(${sequence}, max(${sql.id(name)})) from ${sql.id(table)}`.execute(trx);
}

export async function* targetPages(trx: Db, table: string): AsyncGenerator<Row[]> {
  await sql`declare copied no scroll cursor for select * from ${sql.id(table)}`.execute(trx);
  for (;;) {
    const { rows } = await sql<Row>`fetch ${sql.lit(ROWS_PER_PAGE)} from copied`.execute(trx);
    if (rows.length === 0) break;
    yield rows;
  }
  await sql`close copied`.execute(trx);
}
