import type { Db } from '../tables.js';

export async function recordedOrganisations(trx: Db): Promise<void> {
  await trx.schema
    .createTable('recorded_organisations')
    .addColumn('organisation', 'text', (column) => column.primaryKey())
    .addColumn('terms', 'text', (column) => column.notNull())
    .addColumn('officers', 'text', (column) => column.notNull())
    .execute();
}
