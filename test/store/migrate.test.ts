/** `db migrate`, and `serve` under a role that has data rights only. */
import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast, startSandbox } from '../../mocks/testing/index.js';
import { NEEDED_RIGHTS } from '../../src/platform/database/grants.js';
import { MIGRATIONS } from '../../src/platform/database/migrations/index.js';
import { restored } from '../releases/pinned.js';
import { organization, patient, resident, user } from '../sfm/support.js';
import { engines, freshDatabase, freshRole, hasPostgres, openDatabase } from '../support/databases.js';
import { runCli } from '../support/processes.js';
import { holding, query, startCli, tempFolder, until, useService, waiting } from './support.js';

const { envFor, start } = await useService();
const migrate = (DATABASE_URL: string, ...flags: string[]) =>
  runCli(['db', 'migrate', ...flags], { DATABASE_URL });
const appliedIn = async (url: string) =>
  (await query(url, 'select name from migrations order by name')).map(({ name }) => name);

it.each(engines)('applies each migration once on %s, with no setting but the URL', async (engine) => {
  const url = await freshDatabase(engine);
  const applied = Object.keys(MIGRATIONS).map((name) => `Applied ${name}.\n`);
  const first = await migrate(url);
  const second = await migrate(url);
  expect(second).toMatchObject({ code: 0, stdout: expect.stringMatching(/^The .* is up to date\.\n$/) });
  expect(first).toMatchObject({ code: 0, stdout: applied.join('') + second.stdout });
  expect(await appliedIn(url)).toEqual(Object.keys(MIGRATIONS));
});

it('refuses --grant on SQLite', async () => {
  expect(await migrate(await freshDatabase('sqlite'), '--grant', 'someone')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--grant is for PostgreSQL'),
  });
});

it('makes no SQLite file when DATABASE_URL is misspelt', async () => {
  const folder = tempFolder();
  const env = { DATABASE_URL: `sqlite:${folder}/default.db`, DATABSE_URL: 'postgres://127.0.0.1/unused' };
  expect((await runCli(['db', 'migrate'], env)).stderr).toContain('Did you mean DATABASE_URL?');
  expect(readdirSync(folder)).toEqual([]);
});

describe.runIf(hasPostgres)('on PostgreSQL', () => {
  /** A database whose owner is no superuser, and whose schema is closed to other roles. */
  async function withRoles() {
    const url = await freshDatabase('postgres');
    const [owner, service] = [await freshRole(url), await freshRole(url)];
    await query(url, `alter schema public owner to ${owner.name}; revoke all on schema public from public`);
    return { url, owner, service };
  }

  async function expectRefusal(env, ...parts: string[]) {
    const [doctor, served] = await Promise.all([
      runCli(['doctor'], env),
      runCli(['serve'], { ...env, PORT: '0' }),
    ]);
    expect([doctor.code, served.code]).toEqual([1, 1]);
    for (const part of parts) for (const text of [doctor.stdout, served.stderr]) expect(text).toContain(part);
  }

  it('serves under a role that has only what --grant gives', async () => {
    const { owner, service } = await withRoles();
    const env = envFor(service.url);
    await expectRefusal(env, 'may not create tables', 'db migrate');
    await migrate(owner.url);
    await expectRefusal(env, 'usage on the schema public', `db migrate --grant ${service.name}`);
    await query(owner.url, `grant usage on schema public to ${service.name}`);
    await expectRefusal(
      env,
      'on audit_log;',
      `rights on ${Object.keys(NEEDED_RIGHTS).length - 4} more of its tables`,
    );
    await query(owner.url, `revoke usage on schema public from ${service.name}`);
    expect((await migrate(owner.url, '--grant', service.name)).stdout).toContain(`Granted ${service.name}`);

    expect(await runCli(['doctor'], env)).toMatchObject({ code: 0 });
    const { as, url, lookUp } = await start(service.url);
    await lookUp();
    const { next } = await as('clinic').persons('family=Parsen&municipality=3907&_count=1');
    expect((await as('clinic').get(next)).numbers).toEqual([cast.wife.number]);
    expect((await as('clinician-legal').relatives(cast.child.number)).matches).not.toEqual([]);
    expect((await fetch(`${url}/health/ready`)).status).toBe(200);
    expect((await runCli(['audit', 'verify'], env)).code).toBe(0);

    for (const statement of [
      'create table more (id text)',
      'alter table audit_log disable trigger all',
      "update person_ids set id = 'other'",
      'delete from migrations',
    ])
      await expect(query(service.url, statement), statement).rejects.toMatchObject({ code: '42501' });
    expect((await migrate(service.url, '--grant', service.name)).stderr).toContain(
      `db migrate as ${owner.name}`,
    );

    await query(owner.url, `revoke update, delete on cursors from ${service.name}`);
    await expectRefusal(env, 'update, delete on cursors');
  });

  it('stores and changes SFM data, and sweeps, under that role', async () => {
    const { owner, service } = await withRoles();
    await migrate(owner.url, '--grant', service.name);
    const sandbox = await startSandbox({ env: { DATABASE_URL: service.url } });
    onTestFinished(() => sandbox.stop());
    const administrator = user(sandbox);
    await administrator.add(organization());
    const stored = await administrator.add(patient(resident(sandbox)));
    expect((await administrator.put({ ...stored, active: false })).status).toBe(200);
    const store = await openDatabase(service.url);
    await store.removeExpired().finally(() => store.close());
  });

  it('gives the role of an earlier release its rights on new tables, and other roles nothing', async () => {
    const settings = await restored('format-1', 'postgres');
    const url = settings.DATABASE_URL;
    const [service, reader] = [await freshRole(url), await freshRole(url)];
    await query(
      url,
      `grant select, insert, update, delete on all tables in schema public to ${service.name}`,
    );
    await query(url, `grant select on audit_log to ${reader.name}`);
    await expectRefusal(envFor(service.url), 'needs the migrations 0003');

    const { stdout } = await migrate(url);
    expect([...stdout.matchAll(/Granted (\w+)/g)].map(([, role]) => role)).toEqual([service.name]);
    await (await start(service.url, { SERVICE_KEY: settings.SERVICE_KEY })).lookUp();
    await expect(query(reader.url, 'select from person_id_numbers')).rejects.toMatchObject({ code: '42501' });
  });

  it("gives new tables to the others' owner when a superuser migrates", async () => {
    const { DATABASE_URL: url, SERVICE_KEY } = await restored('format-1', 'postgres');
    const owner = await freshRole(url);
    const tables = await query(url, "select tablename from pg_tables where schemaname = 'public'");
    const owned = [
      'schema public',
      'function refuse_change',
      ...tables.map(({ tablename }) => `table ${tablename}`),
    ];
    await query(url, owned.map((each) => `alter ${each} owner to ${owner.name}`).join(';'));

    expect((await migrate(url)).stdout).toContain('Applied 0003-id-numbers');
    const owners = await query(url, "select distinct tableowner from pg_tables where schemaname = 'public'");
    expect(owners).toEqual([{ tableowner: owner.name }]);
    await (await start(owner.url, { SERVICE_KEY })).lookUp();
  });

  it('changes nothing when the role of --grant does not exist', async () => {
    const url = await freshDatabase('postgres');
    expect(await migrate(url, '--grant', 'no "such"; role')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has no role no "such"; role'),
    });
    expect(await query(url, "select from pg_tables where schemaname = 'public'")).toEqual([]);
  });

  it('knows the rights of every table that the migrations make', async () => {
    const url = await freshDatabase('postgres');
    await (await openDatabase(url)).close();
    const tables = await query(url, "select tablename from pg_tables where schemaname = 'public'");
    expect(tables.map(({ tablename }) => tablename).sort()).toEqual(Object.keys(NEEDED_RIGHTS).sort());
  });

  it('shows the migration under way, and undoes the earlier ones when it is interrupted', async () => {
    const { DATABASE_URL: url } = await restored('format-1', 'postgres');
    const before = await appliedIn(url);
    const release = await holding(url, 'lock table rate_limits');
    const command = startCli(['db', 'migrate'], { DATABASE_URL: url });
    await until(() => expect(command.stderr).toContain('Applying 0005-large-points'));
    command.child.kill('SIGINT');
    await command.exited;
    // The server gives up by itself, so that the log is not kept locked from running replicas.
    await until(async () => expect(await waiting(url)).toEqual([]));
    expect(await appliedIn(url)).toEqual(before);
    await release();
    expect((await migrate(url)).stdout).toContain('Applied 0003-id-numbers');
  });
});
