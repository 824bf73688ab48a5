import type { Db } from '../tables.js';

export async function officerSummary(trx: Db): Promise<void> {
  let days = trx.schema
    .createTable('officer_days')
    .addColumn('organisation', 'text', (column) => column.notNull())
    .addColumn('day', 'text', (column) => column.notNull())
    .addColumn('actor', 'text', (column) => column.notNull())
    .addColumn('last_seq', 'bigint', (column) => column.notNull())
    .addPrimaryKeyConstraint('officer_days_pkey', ['organisation', 'day', 'actor']);
  for (const count of ['volume', 'night', 'own', 'misses', 'place'])
    days = days.addColumn(count, 'integer', (column) => column.notNull());
  await days.execute();

  await trx.schema
    .createTable('officer_lists')
    .addColumn('organisation', 'text', (column) => column.notNull())
    .addColumn('list', 'text', (column) => column.notNull())
    .addColumn('recorded', 'text', (column) => column.notNull())
    .addColumn('seq', 'bigint', (column) => column.notNull())
    .addPrimaryKeyConstraint('officer_lists_pkey', ['organisation', 'list', 'recorded', 'seq'])
    .execute();
  await trx.schema.createIndex('officer_lists_seq').on('officer_lists').column('seq').execute();

  await trx.schema
    .createTable('officer_bookmark')
    .addColumn('id', 'integer', (column) => column.primaryKey())
    .addColumn('seq', 'bigint', (column) => column.notNull())
    .execute();
}
