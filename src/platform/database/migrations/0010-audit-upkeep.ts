import { sql } from 'kysely';
import type { Engine } from '../engine.js';
import type { Db } from '../tables.js';

const LAST_PRUNED = sql`(select coalesce(max(seq), 0) from audit_checkpoints)`;
const REFUSAL = sql.lit('this table is append-only');

/** The database cannot check a checkpoint's signature, so this stops accidents. `audit verify` finds the rest. */
async function allowPruning(trx: Db, engine: Engine): Promise<void> {
  if (engine.name === 'sqlite') {
    await sql`drop trigger if exists audit_log_no_delete`.execute(trx);
    await sql`create trigger audit_log_no_delete before delete on audit_log when old.seq > ${LAST_PRUNED}
      begin select raise(abort, ${REFUSAL}); end`.execute(trx);
    return;
  }
  await sql`drop trigger if exists audit_log_no_change on audit_log`.execute(trx);
  await sql`create trigger audit_log_no_change before update or truncate on audit_log
    execute function refuse_change()`.execute(trx);
  await sql`create function refuse_unless_pruned() returns trigger language plpgsql as $$ begin
    if (select max(seq) from removed) > ${LAST_PRUNED} then raise exception ${REFUSAL}; end if;
    return null;
  end $$`.execute(trx);
  await sql`create trigger audit_log_no_delete after delete on audit_log referencing old table as removed
    execute function refuse_unless_pruned()`.execute(trx);
}

export async function auditUpkeep(trx: Db, engine: Engine): Promise<void> {
  for (const [table, order] of [
    ['audit_checkpoints', 'seq'],
    ['audit_verifications', 'made_at'],
  ] as const) {
    await trx.schema
      .createTable(table)
      .addColumn('seq', 'bigint', (column) => column.notNull())
      .addColumn('hash', 'text', (column) => column.notNull())
      .addColumn('made_at', 'text', (column) => column.notNull())
      .addColumn('details', 'text', (column) => column.notNull())
      .addColumn('key_id', 'text', (column) => column.notNull())
      .addColumn('signature', 'text', (column) => column.notNull())
      .addPrimaryKeyConstraint(`${table}_pkey`, [order, 'signature'])
      .execute();
    await engine.makeAppendOnly(trx, table);
  }
  await allowPruning(trx, engine);
}
