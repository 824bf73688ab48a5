import { sql } from 'kysely';
import { describe, expect, it, onTestFinished } from 'vitest';
import { buildPerson, cast, numberOf, startSandbox } from '../../mocks/testing/index.js';
import { copyDatabase } from '../../src/platform/database/copy/copy.js';
import { ROWS_PER_PAGE } from '../../src/platform/database/copy/source.js';
import { NEEDED_RIGHTS } from '../../src/platform/database/grants.js';
import { MIGRATIONS } from '../../src/platform/database/migrations/index.js';
import { emptyLog, headIn } from '../audit/support.js';
import { pinned, restored } from '../releases/pinned.js';
import { freshDatabase, freshRole, hasPostgres, openDatabase } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { runCli } from '../support/processes.js';
import { caughtUp, POLL_MS, WATCHER, watchList } from '../watch/support.js';
import { holding, PUBLIC_URL, query, startCli, until, useService, waiting } from './support.js';

const { mocks, envFor, start } = await useService();
const copy = (DATABASE_URL: string, to: string) => runCli(['db', 'copy', '--to', to], { DATABASE_URL });
const refusal = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });
const tablesIn = (url: string) => query(url, "select tablename from pg_tables where schemaname = 'public'");

async function migrated(url: string) {
  await (await openDatabase(url)).close();
  return url;
}

/** Ids, SFM data and an audit log. */
const filled = async () => migrated((await restored('format-1', 'sqlite')).DATABASE_URL);

describe.runIf(hasPostgres)('db copy', () => {
  it('keeps ids, SFM history and the chain, which then goes on', async () => {
    const env = await restored('format-1', 'sqlite');
    const answers = pinned('format-1', 'answers').sqlite;
    const to = await freshDatabase('postgres');
    expect(await copy(env.DATABASE_URL, to)).toMatchObject(refusal('run freg-fhir db migrate first'));
    await migrated(env.DATABASE_URL);
    const verify = (DATABASE_URL) =>
      runCli(['audit', 'verify', '--head', answers.head], { ...env, DATABASE_URL });

    const { code, stdout } = await copy(env.DATABASE_URL, to);
    expect(code).toBe(0);
    for (const table of Object.keys(NEEDED_RIGHTS)) {
      const [{ count }] = await query(env.DATABASE_URL, `select count(*) as count from ${table}`);
      expect(await query(to, `select count(*)::int from ${table}`), table).toEqual([{ count }]);
      expect(stdout).toContain(` ${count}  ${table}\n`);
    }
    expect(await verify(to)).toEqual(await verify(env.DATABASE_URL));

    const sandbox = await startSandbox({ env: { ...env, DATABASE_URL: to } });
    onTestFinished(() => sandbox.stop());
    for (const [id, number] of Object.entries<string>(answers.persons))
      expect((await client(sandbox.as('clinic')).person(number)).id).toBe(id);
    for (const [path, versions] of Object.entries(answers.histories)) {
      const { body } = await client(sandbox.as('administrator')).get(path);
      expect(body.entry.map(({ resource }) => resource)).toEqual(versions);
    }
    expect((await verify(to)).code).toBe(0);
  });

  it('waits for the service to stop, and takes a target that has only been migrated and tried', async () => {
    const [from, to] = [await freshDatabase('sqlite'), await migrated(await freshDatabase('postgres'))];
    expect((await runCli(['doctor'], envFor(to))).code).toBe(0);
    const service = await start(from);
    const { id } = await service.lookUp();
    const { next } = await service.as('clinic').persons('family=Parsen&municipality=3907&_count=1');
    expect(await copy(from, to)).toMatchObject(refusal('Stop the service first'));
    await service.stop();

    expect((await copy(from, to)).code).toBe(0);
    const moved = await start(to);
    expect((await moved.lookUp()).id).toBe(id);
    expect((await moved.as('clinic').get(next)).numbers).toEqual([cast.wife.number]);
    expect(await copy(from, to)).toMatchObject(refusal('not empty: it has rows in the table audit_log'));
  });

  it('keeps a pruned log with its checkpoint, and a watch list with the changes that wait', async () => {
    const { env, store, add, audit } = await emptyLog('sqlite');
    await add(['2020-06-01', '2020-06-02', '2024-06-01']);
    expect((await audit('prune', '--before', '2021', '--yes')).code).toBe(0);
    const more = { SERVICE_KEY: env.SERVICE_KEY, FEED_POLL_MS: String(POLL_MS) };
    const watcherOf = ({ url }) => mocks.as(WATCHER, url, PUBLIC_URL);
    const [renamed, unchanged] = [buildPerson({}), buildPerson({})];
    mocks.register.add(renamed, unchanged);

    const service = await start(env.DATABASE_URL, more);
    const list = await watchList(watcherOf(service), [numberOf(renamed), numberOf(unchanged)]);
    await caughtUp(store.db);
    await list.poll();
    mocks.register.changeName(numberOf(renamed), { familyName: 'Nyttnavn' });
    await caughtUp(store.db);
    await service.stop();
    await store.close();
    const head = headIn(await audit('verify'));

    const to = await freshDatabase('postgres');
    const { code, stdout } = await copy(env.DATABASE_URL, to);
    expect(code).toBe(0);
    for (const table of ['audit_checkpoints', 'audit_verifications', 'watch_changes', 'watch_bookmarks'])
      expect(stdout).toMatch(new RegExp(` [1-9]\\d*  ${table}\n`));
    expect(await runCli(['audit', 'verify', '--head', head], { ...env, DATABASE_URL: to })).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/up to 2.*have been pruned.*Nothing up to record/s),
    });

    list.signedIn = watcherOf(await start(to, more));
    expect(await list.news()).toEqual([`${numberOf(renamed)} name`]);
  });

  it('names the cause when it copies nothing', async () => {
    const [from, to] = [await filled(), await freshDatabase('postgres')];
    const wrong = await copy(from, 'mysql://someone:hunter2@127.0.0.1/db');
    expect(wrong).toMatchObject(refusal('--to must be postgres://'));
    expect(wrong.stderr).not.toContain('hunter2');
    expect(await copy(to, to)).toMatchObject(refusal('DATABASE_URL must be sqlite:'));
    expect(await copy(from, `${to}_misspelt`)).toMatchObject(refusal('no database of that name'));
    await query(to, 'revoke create on schema public from public');
    expect(await copy(from, (await freshRole(to)).url)).toMatchObject(refusal('may not create tables'));

    await query(from, "insert into retired_ids values ('a' || char(0), '')");
    expect((await copy(from, to)).stderr).toMatch(/Copying retired_ids stopped.*NUL/);
    await query(from, 'create table notes (text text)');
    expect(await copy(from, to)).toMatchObject(refusal('a table notes that no migration makes'));
    expect(await tablesIn(to)).toEqual([]);

    await query(to, 'create table invoices (id text)');
    expect(await copy(from, to)).toMatchObject(refusal('not empty: it has the table invoices'));
  });

  /** Has the target run this for each row of a table that is copied after the audit log. */
  async function targetThat(statement: string) {
    const to = await migrated(await freshDatabase('postgres'));
    await query(
      to,
      `create function meddle() returns trigger language plpgsql as $$ begin ${statement}; return new; end $$;
      create trigger meddle before insert on sfm_versions for each row execute function meddle()`,
    );
    return to;
  }

  it('keeps nothing if a value arrives changed', async () => {
    const to = await targetThat("new.body = new.body || ' '");
    expect(await copy(await filled(), to)).toMatchObject(refusal('sfm_versions differs from the original'));
    expect(await query(to, 'select from audit_log')).toEqual([]);
  });

  it('shows progress, leaves the target empty when it is killed, and can be run again', async () => {
    const [from, to] = [await filled(), await targetThat('perform pg_advisory_xact_lock(1)')];
    const release = await holding(to, 'select pg_advisory_xact_lock(1)');
    const command = startCli(['db', 'copy', '--to', to], { DATABASE_URL: from });
    await until(() => expect(command.stderr).toMatch(/Copying sfm_versions: \d+ of \d+ \(\d+%\)/));
    command.child.kill('SIGKILL');
    await until(async () => expect(await waiting(to)).toEqual([]));
    expect(await query(to, 'select from audit_log')).toEqual([]);
    await release();
    expect((await copy(from, to)).code).toBe(0);
  });

  it('copies tables that a later migration adds, of any length and kind', async () => {
    Object.assign(MIGRATIONS, {
      async '9999-later'(trx, { name }) {
        const [serial, bytes, stored] =
          name === 'sqlite'
            ? ['integer', 'blob', 'without rowid']
            : ['int generated always as identity', 'bytea', ''];
        for (const statement of [
          `create table parents (id ${serial} primary key, flag boolean, data ${bytes}, note text)`,
          `create table children (parent int references parents, name text, primary key (name, parent)) ${stored}`,
          "insert into parents (note) values ('from the migration')",
        ])
          await sql.raw(statement).execute(trx);
      },
    });
    onTestFinished(() => void Reflect.deleteProperty(MIGRATIONS, '9999-later'));
    const [from, to] = [await migrated(await freshDatabase('sqlite')), await freshDatabase('postgres')];
    const count = 2 * ROWS_PER_PAGE + 1;
    const note = 'NULL, {"æ\\😀"}';
    await query(
      from,
      `with recursive n (id) as (select 2 union all select id + 1 from n where id < ${count})
      insert into parents select id, id % 2, x'00ff', '${note}' from n`,
    );
    await query(from, "insert into children select id, 'name ' || (id % 3) from parents");

    const source = await openDatabase(from);
    await copyDatabase(source, to, () => {}).finally(() => source.close());
    expect(await query(to, 'select * from parents where id in (1, 3) order by id')).toEqual([
      { id: 1, flag: null, data: null, note: 'from the migration' },
      { id: 3, flag: true, data: Buffer.from([0, 255]), note },
    ]);
    expect(await query(to, 'select from children')).toHaveLength(count);
    expect(await query(to, 'insert into parents default values returning id')).toEqual([{ id: count + 1 }]);
  });
});
