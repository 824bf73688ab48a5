import { statSync } from 'node:fs';
import { sql } from 'kysely';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { keyRing } from '../../src/platform/service-keys.js';
import { createCursors } from '../../src/platform/database/cursors.js';
import { createIdStore } from '../../src/lookup/id-store.js';
import { idsOf } from '../../src/lookup/lasting-ids.js';
import { advanceClock } from '../support/clock.js';
import { engines, freshDatabase, hasPostgres, openDatabase } from '../support/databases.js';

async function open(url: string) {
  const store = await openDatabase(url);
  onTestFinished(() => store.close());
  return store;
}

describe.each(engines)('on %s', (engine) => {
  it('refuses a database that a newer release has migrated', async () => {
    const url = await freshDatabase(engine);
    await (
      await open(url)
    ).db
      .insertInto('migrations')
      .values({ name: '9999-future', applied_at: '' })
      .execute();
    await expect(openDatabase(url)).rejects.toThrow('newer release (9999-future)');
  });

  /** Gives ids as one replica does, before a register in which everyone has these numbers. */
  async function replica(url: string, numbersOf = (number: string) => [number]) {
    const ids = createIdStore((await open(url)).db);
    const view = { numbersOf: async (asked) => new Map(asked.map((each) => [each, numbersOf(each)])) };
    return async (...numbers: string[]) => {
      const person = { number: numbers[0], numbers };
      return (await idsOf({ ids, view }, [person]))(person);
    };
  }

  it('gives the id under the current number, else the oldest under a former one', async () => {
    const idOf = await replica(await freshDatabase(engine));
    const older = await idOf('b');
    advanceClock(1);
    const newer = await idOf('a');
    expect(newer).not.toBe(older);
    expect([await idOf('c', 'a', 'b'), await idOf('a', 'b', 'c')]).toEqual([older, newer]);
  });

  it('keeps an id when a request holds a record from before a change of number', async () => {
    const idOf = await replica(await freshDatabase(engine), () => ['new', 'old']);
    const id = await idOf('old');
    expect([await idOf('new', 'old'), await idOf('old'), await idOf('new', 'old')]).toEqual([id, id, id]);
  });

  it('has replicas agree on the ids that replace a retired one', async () => {
    const url = await freshDatabase(engine);
    const replicas = [await replica(url), await replica(url), await replica(url)];
    const shared = await replicas[0]('a');
    expect(await replicas[1]('b', 'a')).toBe(shared);
    const [first, ...others] = await Promise.all(replicas.map((idOf) => Promise.all([idOf('a'), idOf('b')])));
    expect(others).toEqual([first, first]);
    expect(new Set([shared, ...first]).size).toBe(3);
  });

  it('stores a cursor unreadably, opens it after a change of key, and removes it when it has expired', async () => {
    const store = await open(await freshDatabase(engine));
    const [old, next] = [Buffer.alloc(32, 1), Buffer.alloc(32, 2)];
    const id = await createCursors(store.db, keyRing([old], 'cursor')).save('owner', 'TESTDAL');
    const stored = () => store.db.selectFrom('cursors').selectAll().execute();
    expect(Buffer.from((await stored())[0].sealed, 'base64').includes('TESTDAL')).toBe(false);
    await store.removeExpired();
    expect(await createCursors(store.db, keyRing([next, old], 'cursor')).load('owner', id)).toBe('TESTDAL');
    expect(await createCursors(store.db, keyRing([next], 'cursor')).load('owner', id)).toBeUndefined();
    advanceClock(16 * 60);
    await store.removeExpired();
    expect(await stored()).toEqual([]);
  });

  it('lets no value of a failed query into its error', async () => {
    const { db } = await open(await freshDatabase(engine));
    const row = { key: '14838599975', id: 'x', created_at: '' };
    const error = await db
      .insertInto('person_ids')
      .values([row, row])
      .execute()
      .catch((thrown) => thrown);
    expect(error.reason).toBe('store-unavailable');
    expect(JSON.stringify([error, error.message, error.stack])).not.toContain(row.key);
  });
});

it('syncs each SQLite transaction, to a file that only its owner can read', async () => {
  const url = await freshDatabase('sqlite');
  const store = await open(url);
  await store.removeExpired();
  const { rows } = await store.exclusively('test', (trx) =>
    sql`select * from pragma_journal_mode, pragma_synchronous`.execute(trx),
  );
  expect(rows).toEqual([{ journal_mode: 'wal', synchronous: 2 }]);
  expect(statSync(url.slice('sqlite:'.length)).mode & 0o077).toBe(0);
});

it.runIf(hasPostgres)('syncs each PostgreSQL commit, though the server is set not to', async () => {
  const { db } = await open(`${await freshDatabase('postgres')}?options=-c%20synchronous_commit%3Doff`);
  expect((await sql`show synchronous_commit`.execute(db)).rows).toEqual([{ synchronous_commit: 'on' }]);
});

it.runIf(hasPostgres)('gives a PostgreSQL migration an hour, and other statements 10 seconds', async () => {
  const url = await freshDatabase('postgres');
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`create table seen (timeout text);
    create function note() returns event_trigger language plpgsql
      as $$ begin insert into seen values (current_setting('statement_timeout')); end $$;
    create event trigger noting on ddl_command_end when tag in ('CREATE INDEX') execute function note()`);
  const { db } = await open(url);
  expect((await client.query('select distinct timeout from seen')).rows).toEqual([{ timeout: '1h' }]);
  expect((await sql`show statement_timeout`.execute(db)).rows).toEqual([{ statement_timeout: '10s' }]);
});
