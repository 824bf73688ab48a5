import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import Database from 'better-sqlite3';
import { sql } from 'kysely';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { SEARCHES_AT_ONCE } from '../../src/platform/database/engine.js';
import type { Db } from '../../src/platform/database/tables.js';
import { createTurns } from '../../src/platform/database/turns.js';
import { engines, freshDatabase, hasPostgres, openDatabase } from '../support/databases.js';

const OUTAGE = { reason: 'store-unavailable' };

async function open(engine: 'sqlite' | 'postgres') {
  const url = await freshDatabase(engine);
  const store = await openDatabase(url);
  onTestFinished(() => store.close());
  return { ...store, path: url.slice('sqlite:'.length) };
}

async function openWithThread() {
  const started = once(process, 'worker') as Promise<[Worker]>;
  const store = await open('sqlite');
  return { ...store, thread: (await started)[0] };
}

const insert = (db: Db, key: string) =>
  db.insertInto('person_ids').values({ key, id: key, created_at: '' }).execute();
const keys = async (db: Db) =>
  (await db.selectFrom('person_ids').select('key').orderBy('key').execute()).map(({ key }) => key);

describe.each(engines)('on %s', (engine) => {
  it('commits while more searches are under way than there are connections', async () => {
    const { db, searches } = await open(engine);
    let finish = () => {};
    const held = new Promise<void>((resolve) => (finish = resolve));
    let running = 0;
    const slow = Array.from({ length: 20 }, () =>
      searches.connection().execute(async (connection) => {
        await keys(connection);
        running++;
        await held;
        return keys(connection);
      }),
    );
    await expect.poll(() => running, { timeout: 30_000 }).toBe(SEARCHES_AT_ONCE);
    await db.transaction().execute((trx) => insert(trx, 'a'));
    expect(running).toBe(SEARCHES_AT_ONCE);
    finish();
    expect(await Promise.all(slow)).toEqual(slow.map(() => ['a']));
  });
});

it.runIf(hasPostgres)(
  "sees what a lock's last holder wrote, whatever isolation level the server prefers",
  async () => {
    const url = await freshDatabase('postgres');
    const store = await openDatabase(url, { migrate: false });
    await sql`alter database ${sql.id(new URL(url).pathname.slice(1))}
      set default_transaction_isolation = 'repeatable read'`
      .execute(store.db)
      .finally(() => store.close());
    const { db, exclusively, close } = await openDatabase(url);
    onTestFinished(close);

    let second: Promise<string[]>;
    await exclusively('a lock', async (trx) => {
      await insert(trx, 'a');
      second = exclusively('a lock', keys);
      const waiters = sql`select from pg_stat_activity
        where datname = current_database() and wait_event = 'advisory'`;
      await expect.poll(async () => (await waiters.execute(db)).rows, { timeout: 30_000 }).toHaveLength(1);
    });
    expect(await second).toEqual(['a']);
  },
);

it('goes on with other work, searches too, while a write waits for an outside lock', async () => {
  const { db, searches, path } = await open('sqlite');
  await keys(searches);
  const other = new Database(path);
  onTestFinished(() => void other.close());
  other.exec('begin immediate');
  const write = insert(db, 'a');
  expect(await keys(searches)).toEqual([]);
  // On one thread, the write would have given up before this line could run.
  other.exec('rollback');
  await write;
  expect(await keys(searches)).toEqual(['a']);
});

it('refuses a write on a connection for searches', async () => {
  await expect(insert((await open('sqlite')).searches, 'a')).rejects.toMatchObject(OUTAGE);
});

it('fails the transaction of a thread that dies, stores none of it, and starts another thread', async () => {
  const { db, thread } = await openWithThread();
  await insert(db, 'before');
  const cutOff = db.transaction().execute(async (trx) => {
    await insert(trx, 'first half');
    void thread.terminate();
    await insert(trx, 'second half');
  });
  const queued = db.transaction().execute((trx) => insert(trx, 'queued'));
  await expect(cutOff).rejects.toMatchObject(OUTAGE);
  await queued;
  expect(await keys(db)).toEqual(['before', 'queued']);
});

it('stores nothing more of a transaction that SQLite has rolled back by itself', async () => {
  const { db } = await open('sqlite');
  const carriedOn = db.transaction().execute(async (trx) => {
    await insert(trx, 'a');
    await sql`insert or rollback into person_ids (key, id, created_at) values ('a', 'a', '')`
      .execute(trx)
      .catch(() => undefined);
    await insert(trx, 'b');
  });
  await expect(carriedOn).rejects.toMatchObject(OUTAGE);
  expect(await keys(db)).toEqual([]);
});

it('gives the code of a file that cannot be opened', async () => {
  const url = await freshDatabase('sqlite');
  writeFileSync(url.slice('sqlite:'.length), 'not a database'.repeat(100));
  await expect(openDatabase(url)).rejects.toMatchObject({
    options: { detail: 'the database failed: SQLITE_NOTADB (the file is not a SQLite database)' },
  });
});

it.each([
  ['the build', [], 'dist/src/platform/database/store.js'],
  ['the source', ['--import', 'tsx'], 'src/platform/database/store.ts'],
])('runs from %s, and lets a process end that never closes it', async (_, flags, file) => {
  const path = (await freshDatabase('sqlite')).slice('sqlite:'.length);
  const program = `
    import { openStore } from './${file}';
    const { searches } = await openStore(${JSON.stringify({ engine: 'sqlite', path })});
    console.log(await searches.selectFrom('cursors').selectAll().execute());`;
  const ended = spawnSync(process.execPath, [...flags, '--input-type=module', '-e', program], {
    encoding: 'utf8',
    timeout: 50_000,
  });
  expect(ended).toMatchObject({ status: 0, stdout: '[]\n' });
});

it('refuses whoever waits too long for a turn, and gives the turn to the next', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const turns = createTurns(1);
  await turns.take();
  const tooLate = turns.take();
  vi.advanceTimersByTime(10_000);
  await expect(tooLate).rejects.toMatchObject(OUTAGE);
  const next = turns.take();
  turns.giveBack();
  await expect(next).resolves.toBeUndefined();
});
