/** One instance's searches must not take the thread or the database from the others. */
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { Instance } from '../../src/api/sfm/instance.js';
import { nameQueryOf } from '../../src/api/sfm/names.js';
import { identifierTerm } from '../../src/api/sfm/terms.js';
import { hasPostgres } from '../support/databases.js';
import {
  entryOf,
  founder,
  inDatabase,
  LOCAL_ID,
  localPatient,
  newNumber,
  person,
  storeDirectly,
  useSfm,
} from './support.js';

const many = (length: number, make: (at: number) => unknown) => Array.from({ length }, (_, at) => make(at));

describe('matching', () => {
  const sandbox = useSfm();
  const name = [{ family: `${many(7000, (at) => `b${at}`).join(' ')} a` }];

  it('is refused for many words or values against a very long element, and done for a few', async () => {
    const admin = await founder(sandbox);
    const telecom = many(3000, () => ({ value: '1' }));
    await storeDirectly(sandbox, admin, [localPatient('lang', { name }), person(newNumber(), { telecom })]);
    for (const [type, parameter, few, lots] of [
      ['Patient', 'name', 'a b', 'a '.repeat(20)],
      ['Patient', 'family', 'x,a', many(20, (at) => `x${at}`).join()],
      ['Person', 'telecom', '2,1', many(1000, (at) => at + 2).join()],
    ]) {
      expect((await admin.search(type, { [parameter]: few })).body.total).toBe(1);
      expect((await admin.search(type, { [parameter]: lots })).refusal).toBe(
        '400 too-costly too-many-values',
      );
    }
  });

  it('counts towards what a change may read under the lock', async () => {
    const admin = await founder(sandbox);
    await storeDirectly(
      sandbox,
      admin,
      many(10, (at) => localPatient(`lang${at}`, { name })),
    );
    const answer = await admin.transact(entryOf(localPatient('ny'), { ifNoneExist: 'name=Kari' }));
    expect(answer.refusal).toBe('400 too-costly change-too-costly');
  });

  it('adds nothing to what a change reads when the names are ordinary', async () => {
    const admin = await founder(sandbox);
    const named = (id, family) => localPatient(id, { name: [{ given: ['Kari', 'Anne'], family }] });
    await storeDirectly(
      sandbox,
      admin,
      many(100, (at) => named(`p${at}`, 'Vanlig')),
    );
    // The index finds all 100 for each entry, and each must then be read and tested.
    const entries = many(20, (at) =>
      entryOf(named(`ny${at}`, `Ny${at}x`), { ifNoneExist: `name=ka+kar+an+ann+ny${at}x` }),
    );
    expect((await admin.transact(...entries)).status).toBe(200);
  });

  it('is spared by the index in a condition on a name, which is also right before the index is whole', async () => {
    const admin = await founder(sandbox);
    const photo = [{ contentType: 'image/png', data: 'A'.repeat(900_000) }];
    await storeDirectly(sandbox, admin, [localPatient('stor', { photo })]);
    const entries = many(20, (at) =>
      entryOf(localPatient(`p${at}`, { name: [{ family: `Ny${at}x` }] }), { ifNoneExist: `name=ny${at}x` }),
    );
    expect((await admin.transact(...entries)).status).toBe(200);

    await inDatabase(sandbox, async (db) => {
      await db.deleteFrom('sfm_names').execute();
      await db.updateTable('sfm_resources').set({ indexed_version: 0 }).execute();
    });
    expect((await admin.transact(entries[3])).body.entry[0].response.status).toBe('200 OK');
  });
});

describe.runIf(hasPostgres)('on PostgreSQL', () => {
  const sandbox = useSfm('postgres');
  // Enough that PostgreSQL does not rightly prefer to read the whole table.
  const PATIENTS = 1500;

  it('an index spares the other resources, whether or not the statistics know the instance', async () => {
    await founder(sandbox);
    await inDatabase(sandbox, async (db) => {
      for (const table of ['sfm_resources', 'sfm_terms', 'sfm_names'])
        await sql`alter table ${sql.id(table)} set (autovacuum_enabled = false)`.execute(db);
    });
    const admin = await founder(sandbox);
    await storeDirectly(
      sandbox,
      admin,
      many(PATIENTS, (at) => localPatient(`p${at}`, { name: [{ family: at === 7 ? 'Sjelden' : 'Vanlig' }] })),
    );

    async function rowsRead(trx) {
      // What an index returns is not counted. It includes replaced rows for as long as any transaction may need them.
      const read = sql`select sum(pg_stat_get_xact_tuples_fetched(oid)
          + case relkind when 'r' then pg_stat_get_xact_tuples_returned(oid) else 0 end)::int as sum
        from pg_class where relname like 'sfm_resources%'`;
      const before = (await read.execute(trx)).rows[0].sum;
      const instance = new Instance(trx, admin.self.meta.security[0].code, '');
      for (const filter of [
        { names: [[nameQueryOf({ text: 'sjelden', mode: 'start' })]], active: [[true]] },
        { terms: [[identifierTerm(LOCAL_ID, 'p7')]] },
      ]) {
        expect(await instance.rows('Patient', filter, { after: 0, limit: 21 })).toMatchObject([{ seq: 8 }]);
        expect(await instance.count('Patient', filter)).toBe(1);
      }
      expect(await instance.names('Patient').unindexed(1)).toEqual([]);
      return (await read.execute(trx)).rows[0].sum - before;
    }

    await inDatabase(sandbox, async (db) => {
      expect(await db.transaction().execute(rowsRead)).toBeLessThan(PATIENTS / 10);
      await sql`analyze`.execute(db);
      expect(await db.transaction().execute(rowsRead)).toBeLessThan(PATIENTS / 10);
    });
  });
});
