import type { ColumnDefinitionBuilder } from 'kysely';
import type { Db } from '../tables.js';

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.primaryKey();

async function createLists({ schema }: Db): Promise<void> {
  await schema
    .createTable('watch_lists')
    .addColumn('id', 'text', key)
    .addColumn('organisation', 'text', required)
    .addColumn('client_id', 'text', required)
    .addColumn('title', 'text')
    .addColumn('size', 'integer', required)
    .addColumn('last_position', 'bigint', required)
    .addColumn('created_at', 'text', required)
    .addColumn('polled_at', 'text', required)
    .addColumn('erased_at', 'text')
    .execute();
  await schema
    .createTable('watch_members')
    .addColumn('list_id', 'text', required)
    .addColumn('number', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('fingerprint', 'text')
    .addPrimaryKeyConstraint('watch_members_pkey', ['list_id', 'number'])
    .execute();
  await schema
    .createTable('watch_aliases')
    .addColumn('list_id', 'text', required)
    .addColumn('number', 'text', required)
    .addColumn('alias', 'text', required)
    .addPrimaryKeyConstraint('watch_aliases_pkey', ['list_id', 'number', 'alias'])
    .execute();
  await schema
    .createTable('watch_changes')
    .addColumn('list_id', 'text', required)
    .addColumn('number', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('position', 'bigint', required)
    .addPrimaryKeyConstraint('watch_changes_pkey', ['list_id', 'number', 'kind'])
    .execute();
  await schema
    .createTable('watch_bookmarks')
    .addColumn('id', 'text', key)
    .addColumn('list_id', 'text', required)
    .addColumn('position', 'bigint', required)
    .addColumn('created_at', 'text', required)
    .addUniqueConstraint('watch_bookmarks_position', ['list_id', 'position'])
    .execute();
}

async function createFollower({ schema }: Db): Promise<void> {
  await schema
    .createTable('watch_queue')
    .addColumn('number', 'text', key)
    .addColumn('priority', 'integer', required)
    .addColumn('due_at', 'text', required)
    .addColumn('rereads', 'integer', required)
    .addColumn('version', 'integer', required)
    .addColumn('misses', 'integer', required)
    .addColumn('failures', 'integer', required)
    .addColumn('failing_since', 'text')
    .execute();
  await schema
    .createTable('watch_feed')
    .addColumn('id', 'integer', key)
    .addColumn('holder', 'text', required)
    .addColumn('lease_until', 'text', required)
    .addColumn('name', 'text')
    .addColumn('cursor', 'bigint')
    .addColumn('read_at', 'text')
    .addColumn('event_at', 'text')
    .addColumn('current_at', 'text')
    .addColumn('recipe', 'text')
    .addColumn('excluded', 'text')
    .addColumn('delayed', 'text')
    .addColumn('pass_at', 'text')
    .addColumn('pass_after', 'text')
    .addColumn('gap_since', 'text')
    .execute();
}

const INDEXES = [
  ['watch_lists', 'organisation'],
  ['watch_members', 'number'],
  ['watch_aliases', 'alias'],
  ['watch_changes', 'list_id', 'position'],
  ['watch_bookmarks', 'created_at'],
  ['watch_queue', 'priority', 'due_at'],
  ['watch_queue', 'failing_since'],
] as const;

export async function watchLists(trx: Db): Promise<void> {
  await createLists(trx);
  await createFollower(trx);
  for (const [table, ...columns] of INDEXES)
    await trx.schema
      .createIndex(`${table}_by_${columns.join('_')}`)
      .on(table)
      .columns(columns)
      .execute();
}
