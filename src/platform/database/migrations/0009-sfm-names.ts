import { sql, type ColumnDefinitionBuilder } from 'kysely';
import type { Engine } from '../engine.js';
import type { Db } from '../tables.js';

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

/** An index of names, and a mark for retired instances. Searches fill the index for the resources that exist. */
export async function sfmNames(trx: Db, engine: Engine): Promise<void> {
  await trx.schema
    .createTable('sfm_names')
    .addColumn('instance_id', 'text', required)
    .addColumn('type', 'text', required)
    // Terms are found by their start, which needs an order by bytes and not by the rules of a language.
    .addColumn('term', engine.name === 'postgres' ? sql`text collate "C"` : 'text', required)
    .addColumn('seq', 'integer', required)
    .addColumn('entry', 'integer', required)
    .addColumn('part', 'text', required)
    .addPrimaryKeyConstraint('sfm_names_key', ['instance_id', 'type', 'term', 'seq', 'entry', 'part'])
    .execute();
  await trx.schema
    .createIndex('sfm_names_resource')
    .on('sfm_names')
    .columns(['seq', 'instance_id', 'type'])
    .execute();

  await trx.schema
    .alterTable('sfm_resources')
    .addColumn('indexed_version', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
  await sql`create index sfm_resources_unindexed on sfm_resources (instance_id, type, seq)
    where indexed_version <> version`.execute(trx);

  await trx.schema.alterTable('sfm_instances').addColumn('retired_at', 'text').execute();
}
