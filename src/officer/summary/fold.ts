/** Adds the log's next records to the summary. Records are numbered in the order of their commits, so none is passed over. */
import { sql } from 'kysely';
import { fromRow, type AuditRecord } from '../../audit/record.js';
import { chunks } from '../../platform/concurrency.js';
import { ROWS_PER_STATEMENT } from '../../platform/database/batched.js';
import type { Engine } from '../../platform/database/engine.js';
import type { Db } from '../../platform/database/tables.js';
import { mapInTurns } from '../../platform/turns.js';
import { inOslo } from '../oslo.js';
import { actorOf, LISTS, REVIEWED, SIGNALS, signalsOf } from './signals.js';
import type { DayRow, ListRow } from './tables.js';

const RECORDS_PER_SLICE = 1000;

/** What some records add to the summary. */
class Slice {
  readonly days = new Map<string, DayRow>();
  readonly listed: ListRow[] = [];
  /** The organisation and the id of each record that was marked as reviewed. */
  readonly reviewed: [string, string][] = [];
  readonly #searches = new Set<string>();

  /** A search leaves a record for each hit, and counts once. The caller chooses the request id, so that alone will not do. */
  isNewSearch({ organisation, recorded, requestId, ...record }: AuditRecord): boolean {
    const key = JSON.stringify([organisation, recorded, requestId, record.clientId, record.user?.number]);
    const isNew = !this.#searches.has(key);
    this.#searches.add(key);
    return isNew;
  }

  add(seq: number, organisation: string, record: AuditRecord): void {
    const { recorded, reference = '' } = record;
    const list = (name: string): void => void this.listed.push({ organisation, list: name, recorded, seq });
    if (record.forReview) list(LISTS.unreviewed);
    if (record.reason === REVIEWED) {
      list(LISTS.marksOf(reference));
      this.reviewed.push([organisation, reference.slice(reference.indexOf('/') + 1)]);
    }

    const signals = signalsOf(record);
    if (signals.length === 0) return;
    const actor = actorOf(record);
    const { day } = inOslo(recorded);
    const key = `${organisation} ${day} ${actor}`;
    const row = this.days.get(key) ?? {
      organisation,
      day,
      actor,
      last_seq: seq,
      volume: 0,
      night: 0,
      own: 0,
      misses: 0,
      place: 0,
    };
    this.days.set(key, row);
    row.last_seq = seq;
    for (const signal of signals) {
      if (signal !== 'place' || this.isNewSearch(record)) row[signal]++;
      // Nearly every record is a look-up, and the log's own indexes find those.
      if (signal === 'volume') continue;
      list(LISTS.ofSignal(signal));
      list(LISTS.ofSignal(signal, actor));
    }
  }

  async store(trx: Db): Promise<void> {
    const sums = SIGNALS.map(
      (signal) => [signal, sql`officer_days.${sql.ref(signal)} + excluded.${sql.ref(signal)}`] as const,
    );
    for (const rows of chunks([...this.days.values()], ROWS_PER_STATEMENT)) {
      await trx
        .insertInto('officer_days')
        .values(rows)
        .onConflict((conflict) =>
          conflict
            .columns(['organisation', 'day', 'actor'])
            .doUpdateSet({ ...Object.fromEntries(sums), last_seq: sql`excluded.last_seq` }),
        )
        .execute();
    }
    for (const rows of chunks(this.listed, ROWS_PER_STATEMENT))
      await trx.insertInto('officer_lists').values(rows).execute();
    for (const [organisation, id] of this.reviewed) {
      await sql`delete from officer_lists where (organisation, list, recorded, seq) = (
        select ${organisation}, ${LISTS.unreviewed}, recorded, seq from audit_log where id = ${id})`.execute(
        trx,
      );
    }
  }
}

/** Says whether this replica was the first to move it. Without a bookmark, the summary starts anew. */
async function moveBookmark(trx: Db, from: number | undefined, to: number): Promise<boolean> {
  const move =
    from === undefined
      ? trx
          .insertInto('officer_bookmark')
          .values({ id: 1, seq: to })
          .onConflict((conflict) => conflict.doNothing())
          .returning('seq')
      : trx.updateTable('officer_bookmark').set({ seq: to }).where('seq', '=', from).returning('seq');
  if ((await move.execute()).length === 0) return false;
  if (from === undefined) {
    await trx.deleteFrom('officer_days').execute();
    await trx.deleteFrom('officer_lists').execute();
  }
  return true;
}

/** Resolves with whether the summary now holds every record that the log had when this was called. */
export async function foldSlice({ db, searches }: Pick<Engine, 'db' | 'searches'>): Promise<boolean> {
  const after = (await searches.selectFrom('officer_bookmark').select('seq').executeTakeFirst())?.seq;
  // The bookmark's own record is read again, to recognise a search whose records lie on both sides of it.
  const rows = await searches
    .selectFrom('audit_log')
    .selectAll()
    .where('seq', '>=', after ?? 0)
    .orderBy('seq')
    .limit(RECORDS_PER_SLICE)
    .execute();
  const last = rows.at(-1)?.seq;
  if (last === undefined || last === after) return true;

  const slice = new Slice();
  await mapInTurns(rows, (row) => {
    // A record for the operator alone has no organisation in this column.
    if (row.organisation === null) return;
    if (row.seq === after) slice.isNewSearch(fromRow(row));
    else slice.add(row.seq, row.organisation, fromRow(row));
  });
  const isStored = await db.transaction().execute(async (trx) => {
    const isFirst = await moveBookmark(trx, after, last);
    if (isFirst) await slice.store(trx);
    return isFirst;
  });
  return isStored && rows.length < RECORDS_PER_SLICE;
}

/** The summary names employees, so it must not outlive the records that it was made from. */
export async function forgetBefore(db: Db, firstSeq: number): Promise<void> {
  await db.deleteFrom('officer_lists').where('seq', '<', firstSeq).execute();
  await db.deleteFrom('officer_days').where('last_seq', '<', firstSeq).execute();
}
