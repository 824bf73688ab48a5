/** Reads a whole SQLite database. Tables and columns are asked of the file, so a new migration needs no change here. */
import { sql } from 'kysely';
import type { Db } from '../tables.js';

export type Row = Readonly<Record<string, unknown>>;

/** Few, since one row can hold a resource of a megabyte. */
export const ROWS_PER_PAGE = 200;

export interface SourceTable {
  readonly name: string;
  readonly columns: readonly string[];
  /** What its rows are stored by, and so are read by. */
  readonly key: readonly string[];
  readonly rowCount: number;
}

async function describe(db: Db, name: string, withoutRowid: boolean): Promise<SourceTable> {
  const { rows: columns } = await sql<{ name: string; pk: number }>`
    select name, pk from pragma_table_info(${name}) order by pk, cid`.execute(db);
  const { rows } = await sql<{ count: number }>`select count(*) as count from ${sql.id(name)}`.execute(db);
  return {
    name,
    columns: columns.map((column) => column.name),
    key: withoutRowid ? columns.filter(({ pk }) => pk > 0).map((column) => column.name) : ['rowid'],
    rowCount: rows[0]?.count ?? 0,
  };
}

/** In the order in which they were made, so that a table comes after those that it refers to. */
export async function sourceTables(db: Db): Promise<SourceTable[]> {
  const { rows } = await sql<{ name: string; wr: number }>`
    select name, (select wr from pragma_table_list(stored.name)) as wr from sqlite_schema as stored
    where type = 'table' and name not glob 'sqlite_*' order by rowid`.execute(db);
  const tables: SourceTable[] = [];
  for (const { name, wr } of rows) tables.push(await describe(db, name, wr === 1));
  return tables;
}

export async function* sourcePages(db: Db, { name, columns, key }: SourceTable): AsyncGenerator<Row[]> {
  const alias = (column: string): string => `key ${column}`;
  const selected = sql.join([
    ...columns.map((column) => sql.id(column)),
    ...key.map((column) => sql`${sql.id(column)} as ${sql.id(alias(column))}`),
  ]);
  const order = sql.join(key.map((column) => sql.id(column)));
  for (let rest = sql`true`; ;) {
    const { rows } = await sql<Row>`select ${selected} from ${sql.id(name)} where ${rest}
      order by ${order} limit ${ROWS_PER_PAGE}`.execute(db);
    const last = rows.at(-1);
    if (last === undefined) return;
    yield rows;
    rest = sql`(${order}) > (${sql.join(key.map((column) => last[alias(column)]))})`;
  }
}
