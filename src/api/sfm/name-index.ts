/** The statements of the index of names, for one type of resource in one instance. */
import { sql, type RawBuilder } from 'kysely';
import { chunks } from '../../platform/concurrency.js';
import { ROWS_PER_STATEMENT } from '../../platform/database/batched.js';
import type { Db } from '../../platform/database/tables.js';
import { nameTermsOf, OVERSIZED, type NameQuery } from './names.js';
import type { SfmResource, SfmType } from './resources.js';
import type { SfmResourceRow } from './tables.js';

/** It sorts after every letter and digit. */
const LAST_CHARACTER = '\u{10FFFF}';

function unionOf(selects: readonly RawBuilder<unknown>[]): RawBuilder<unknown> {
  return sql.join(selects, sql` union all `);
}

export class NameIndex {
  readonly #db: Db;
  readonly #key: { readonly instance_id: string; readonly type: SfmType };

  constructor(db: Db, instanceId: string, type: SfmType) {
    this.#db = db;
    this.#key = { instance_id: instanceId, type };
  }

  get #ownTerms(): RawBuilder<unknown> {
    return sql`sfm_names where instance_id = ${this.#key.instance_id} and type = ${this.#key.type}`;
  }

  #withEveryWord({ part, words }: NameQuery): RawBuilder<unknown> {
    const inPart = part === undefined ? sql`` : sql`and part = ${part}`;
    const hits = words.flatMap(({ start, whole }, word) =>
      [sql`term >= ${start} and term < ${start + LAST_CHARACTER}`, sql`term = ${whole}`].map(
        (term) =>
          sql`select seq, entry, ${sql.lit(word)} as word from ${this.#ownTerms} and ${term} ${inPart}`,
      ),
    );
    const everyWord =
      words.length > 1
        ? sql`group by seq, entry having count(distinct word) = ${sql.lit(words.length)}`
        : sql``;
    return sql`select seq from (${unionOf(hits)}) as hits ${everyWord}`;
  }

  /** A subquery for the `seq` of each resource that one of the queries finds, or that is oversized. */
  finding(anyOf: readonly NameQuery[]): RawBuilder<number> {
    const oversized = sql`select seq from ${this.#ownTerms} and term = ${OVERSIZED}`;
    return sql`(${unionOf([...anyOf.map((query) => this.#withEveryWord(query)), oversized])})`;
  }

  async hasOversized(): Promise<boolean> {
    const query = sql`select seq from ${this.#ownTerms} and term = ${OVERSIZED} limit 1`;
    return (await query.execute(this.#db)).rows.length > 0;
  }

  /** Resources whose current version was stored by a release that has no index of names. */
  unindexed(limit: number): Promise<SfmResourceRow[]> {
    return (
      this.#db
        .selectFrom('sfm_resources')
        .selectAll()
        .where((row) => row.and(this.#key))
        .whereRef('indexed_version', '<>', 'version')
        // Without an order, PostgreSQL expects an early find, and reads the whole table rather than the index.
        .orderBy('seq')
        .limit(limit)
        .execute()
    );
  }

  /** Takes the current version of each resource, by its `seq`. Needs the instance's lock. */
  async put(resources: ReadonlyMap<number, SfmResource>): Promise<void> {
    const seqs = [...resources.keys()];
    await this.#db
      .deleteFrom('sfm_names')
      .where((row) => row.and(this.#key))
      .where('seq', 'in', seqs)
      .execute();
    const rows = [...resources].flatMap(([seq, resource]) =>
      nameTermsOf(resource).map((term) => ({ ...this.#key, seq, ...term })),
    );
    for (const chunk of chunks(rows, ROWS_PER_STATEMENT))
      await this.#db.insertInto('sfm_names').values(chunk).execute();
    await this.#db
      .updateTable('sfm_resources')
      .set((row) => ({ indexed_version: row.ref('version') }))
      .where((row) => row.and(this.#key))
      .where('seq', 'in', seqs)
      .execute();
  }
}
